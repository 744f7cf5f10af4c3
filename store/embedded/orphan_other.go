//go:build unix && !linux

package embedded

import "syscall"

// stopWithParent has no means here: a server outlives a supervisor that is itself killed.
func stopWithParent(*syscall.SysProcAttr) {}
