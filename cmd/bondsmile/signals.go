package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"github.com/bondsmile/bondsmile/internal/textfile"
)

// handleSignals returns a context that ends at the first request to stop. A
// second ends the program at once, even if the work ignores the context.
func handleSignals() context.Context {
	// A closed pipe then fails a write, and does not end the program before its
	// files are saved. To ignore the signal instead would pass that on to children.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)

	stops := make(chan os.Signal, 2)
	signal.Notify(stops, os.Interrupt, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signal.Notify(stops, syscall.SIGHUP)
	}
	ctx, cancel := context.WithCancel(context.Background())
	go func() {
		<-stops
		cancel()
		<-stops
		exit(exitInterrupted)
	}()
	return ctx
}

// exit ends the program, and leaves no part of a file behind.
func exit(status int) {
	textfile.DiscardAll()
	os.Exit(status)
}
