//go:build unix

package workbench

import (
	"os/exec"
	"syscall"
)

// stopAsGroup gives cmd a process group of its own. Ctrl-C then reaches only
// us, and we pass on SIGTERM, on which Jupyter stops its kernels without asking.
func stopAsGroup(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGTERM) }
}
