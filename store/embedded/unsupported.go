//go:build !unix

package embedded

import (
	"errors"
	"os"
	"os/exec"
)

var errUnsupported = errors.New("the embedded server needs Linux or macOS; set DATABASE_URL to a Postgres server")

func tryLock(string, lockMode) (*os.File, error)      { return nil, errUnsupported }
func launchSupervisor(folder, string, *os.File) error { return errUnsupported }
func runInCluster(*exec.Cmd, string) (func(), error)  { return nil, errUnsupported }

func unlock(*os.File) {}
