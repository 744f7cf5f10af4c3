//go:build unix && !linux

package embedded

import "syscall"

// stopWithParent does nothing, because only Linux can signal a process when its parent dies. If the supervisor is
// killed, the server keeps running.
func stopWithParent(*syscall.SysProcAttr) {}
