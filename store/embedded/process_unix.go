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

// firstExtraFile is the descriptor under which a child process receives the first of exec.Cmd.ExtraFiles.
const firstExtraFile = 3

// tryLock locks a file without waiting. It returns nil, and no error, if another process has a conflicting lock. The
// lock lasts until unlock is called, or until every process that shares the open file has closed it.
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

// unlock releases a lock and closes its file. Closing alone is not enough: a child that this process is starting at
// that moment has a copy of the descriptor, which would keep the file locked.
func unlock(file *os.File) {
	_ = syscall.Flock(int(file.Fd()), syscall.LOCK_UN)
	file.Close()
}

// runInCluster sets up cmd, a Postgres program, to use the given cluster. Postgres refuses to run as root, so under
// root the program runs as the cluster's unprivileged owner. Call release after the program has run.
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
		// That user may lack the right to enter the cluster's parent folders, but can reach the cluster through an
		// inherited file descriptor.
		if runtime.GOOS == "linux" {
			cluster = "/proc/self/fd/" + strconv.Itoa(firstExtraFile+len(cmd.ExtraFiles))
			cmd.ExtraFiles = append(cmd.ExtraFiles, dir)
		}
	}
	cmd.Args = append(cmd.Args, "-D", cluster)
	return func() { _ = dir.Close() }, nil
}

// clusterOwner returns the owner of the cluster's folder. If that is root, it first gives the cluster to the user
// postgres, or else to nobody.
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
	// Change the owner of every file, because in a cluster that root has copied they all belong to root.
	err = filepath.WalkDir(dir.Name(), func(path string, _ fs.DirEntry, err error) error {
		return cmp.Or(err, os.Lchown(path, uid, gid))
	})
	return &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}, err
}
