//go:build !unix

package workbench

import "os/exec"

// stopAsGroup keeps the default of killing the one process, as there are no
// process groups here.
func stopAsGroup(*exec.Cmd) {}
