package main

import (
	"bufio"
	"cmp"
	_ "embed"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/bondsmile/bondsmile/lib/affine"
)

//go:embed peer/quantlib.cpp
var peerSource string

// A peer is a running QuantLib program, so that its timings can alternate with ours.
type peer struct {
	process *exec.Cmd
	input   io.WriteCloser
	output  *bufio.Reader
}

// startPeer builds the program in dir and gives it the CIR workload.
func startPeer(dir string, w workload) (*peer, error) {
	program := filepath.Join(dir, "quantlib")
	build := exec.Command(cmp.Or(os.Getenv("CXX"), "c++"), "-O2", "-x", "c++", "-", "-lQuantLib", "-o", program)
	build.Stdin = strings.NewReader(peerSource)
	if log, err := build.CombinedOutput(); err != nil {
		first, _, _ := strings.Cut(string(log), "\n")
		return nil, fmt.Errorf("building the peer needs a C++ compiler and QuantLib (on Debian: g++ libquantlib0-dev libboost-dev): %w: %s", err, first)
	}

	cir := w.model.(affine.CIR)
	args := fmt.Sprintln(cir.Kappa, cir.Theta, cir.Delta, cir.Rate, maturity, len(w.strikes[0]))
	for i, expiry := range expiries {
		args += fmt.Sprintln(expiry, -w.strikes[i][0])
	}
	p := &peer{process: exec.Command(program, strings.Fields(args)...)}
	input, inErr := p.process.StdinPipe()
	output, outErr := p.process.StdoutPipe()
	if err := cmp.Or(inErr, outErr); err != nil {
		return nil, err
	}
	p.input, p.output = input, bufio.NewReader(output)
	return p, p.process.Start()
}

// time returns Q in nanoseconds, and the mean of QuantLib's volatilities.
func (p *peer) time() (q, meanVol float64, err error) {
	const passes = 40
	if _, err = fmt.Fprintln(p.input, passes); err == nil {
		_, err = fmt.Fscanln(p.output, &q, &meanVol)
	}
	return q, meanVol, err
}

func (p *peer) stop() {
	p.input.Close()
	_ = p.process.Wait() // any failure has already shown in its output
}
