//go:build unix

package embedded

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"runtime"
	"strconv"
	"syscall"
)

// tryLock returns nil, and no error, if another process is in the way. Closing the file unlocks it.
func tryLock(path string, mode lockMode) (*os.File, error) {
	file, err := os.OpenFile(path, os.O_CREATE|os.O_RDONLY, 0o600)
	if err != nil {
		return nil, err
	}
	how := syscall.LOCK_SH
	if mode == exclusive {
		how = syscall.LOCK_EX
	}
	if err = syscall.Flock(int(file.Fd()), how|syscall.LOCK_NB); err == nil {
		return file, nil
	}
	file.Close()
	if errors.Is(err, syscall.EWOULDBLOCK) {
		err = nil
	}
	return nil, err
}

// unlock closes a lock's file. Closing alone would leave it locked by a child that this process is just starting.
func unlock(file *os.File) {
	_ = syscall.Flock(int(file.Fd()), syscall.LOCK_UN)
	file.Close()
}

// runInCluster points a Postgres program at a cluster. Postgres refuses to run
// as root, so root gives the cluster to an unprivileged user.
func runInCluster(cmd *exec.Cmd, cluster string) (release func(), err error) {
	dir, err := os.Open(cluster)
	if err != nil {
		return nil, err
	}
	cmd.SysProcAttr = &syscall.SysProcAttr{}
	if os.Geteuid() == 0 {
		if cmd.SysProcAttr.Credential, err = clusterOwner(dir); err != nil {
			return nil, errors.Join(err, dir.Close())
		}
		// That user may be unable to enter the folders above, but can follow an open descriptor.
		if runtime.GOOS == "linux" {
			cluster = "/proc/self/fd/" + strconv.Itoa(3+len(cmd.ExtraFiles))
			cmd.ExtraFiles = append(cmd.ExtraFiles, dir)
		}
	}
	cmd.Args = append(cmd.Args, "-D", cluster)
	return func() { _ = dir.Close() }, nil
}

func clusterOwner(dir *os.File) (*syscall.Credential, error) {
	var stat syscall.Stat_t
	if err := syscall.Fstat(int(dir.Fd()), &stat); err != nil || stat.Uid != 0 {
		return &syscall.Credential{Uid: stat.Uid, Gid: stat.Gid}, err
	}
	account, err := user.Lookup("postgres")
	if err != nil {
		if account, err = user.Lookup("nobody"); err != nil {
			return nil, fmt.Errorf("root needs a user named postgres or nobody to run the server as: %w", err)
		}
	}
	uid, uidErr := strconv.Atoi(account.Uid)
	gid, gidErr := strconv.Atoi(account.Gid)
	if err := errors.Join(uidErr, gidErr); err != nil {
		return nil, err
	}
	// A copy made by root has lost its owner throughout.
	err = filepath.WalkDir(dir.Name(), func(path string, _ fs.DirEntry, err error) error {
		return cmp.Or(err, os.Lchown(path, uid, gid))
	})
	return &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}, err
}
