package embedded

import "syscall"

// stopWithParent makes the kernel send the server SIGINT when the supervisor dies, even by SIGKILL.
func stopWithParent(attributes *syscall.SysProcAttr) { attributes.Pdeathsig = syscall.SIGINT }
