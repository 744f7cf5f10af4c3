package embedded

import "syscall"

// stopWithParent has the kernel stop the server even if the supervisor is killed.
func stopWithParent(attributes *syscall.SysProcAttr) { attributes.Pdeathsig = syscall.SIGINT }
