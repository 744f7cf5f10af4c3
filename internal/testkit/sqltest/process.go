package sqltest

import (
	"bytes"
	"os/exec"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// A Process is a child process. It is killed when its test ends, if it is still running.
type Process struct {
	cmd    *exec.Cmd
	t      testing.TB
	exited chan struct{}
	output Buffer
}

// Start starts a command and collects what it prints.
func Start(t testing.TB, cmd *exec.Cmd) *Process {
	t.Helper()
	p := &Process{cmd: cmd, t: t, exited: make(chan struct{})}
	cmd.Stdout, cmd.Stderr = &p.output, &p.output
	require.NoError(t, cmd.Start())
	go func() {
		_ = cmd.Wait() // ExitCode reports it
		close(p.exited)
	}()
	t.Cleanup(func() {
		p.Kill()
		if t.Failed() {
			t.Logf("%v printed:\n%s", cmd.Args, p.Output())
		}
	})
	return p
}

// Output returns what the process has printed so far.
func (p *Process) Output() string { return p.output.String() }

// Await waits until the process has printed a text.
func (p *Process) Await(text string) {
	p.t.Helper()
	require.Eventually(p.t, func() bool { return strings.Contains(p.Output(), text) },
		awaitTimeout, 5*time.Millisecond, "never printed %q", text)
}

// PID is the process's id.
func (p *Process) PID() int { return p.cmd.Process.Pid }

// Signal sends a signal. After SIGSTOP it waits until the process has stopped, because on a busy machine its threads
// can keep running for a while.
func (p *Process) Signal(signal syscall.Signal) {
	require.NoError(p.t, p.cmd.Process.Signal(signal))
	if signal == syscall.SIGSTOP {
		_, err := syscall.Wait4(p.cmd.Process.Pid, nil, syscall.WUNTRACED, nil)
		require.NoError(p.t, err)
	}
}

// Freeze stops the process with SIGSTOP, and resumes it after the duration if it still exists.
func (p *Process) Freeze(duration time.Duration) {
	// Unlike Signal, this does not wait for the stop, which would never be reported if the process is frozen already.
	require.NoError(p.t, p.cmd.Process.Signal(syscall.SIGSTOP))
	time.AfterFunc(duration, func() { _ = p.cmd.Process.Signal(syscall.SIGCONT) })
}

// Kill sends SIGKILL if the process is still running, and waits until it has exited.
func (p *Process) Kill() {
	_ = p.cmd.Process.Kill() // fails only if it has ended
	<-p.exited
}

// ExitCode waits for the process to end, and returns its exit code.
func (p *Process) ExitCode() int {
	p.t.Helper()
	select {
	case <-p.exited:
	case <-time.After(awaitTimeout):
		require.Fail(p.t, "the process did not end")
	}
	return p.cmd.ProcessState.ExitCode()
}

// A Buffer is a text buffer that is safe for concurrent use.
type Buffer struct {
	mutex sync.Mutex
	text  bytes.Buffer
}

func (b *Buffer) Write(data []byte) (int, error) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.text.Write(data)
}

func (b *Buffer) String() string {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.text.String()
}
