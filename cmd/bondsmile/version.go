package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"runtime"
	"runtime/debug"
)

var versionCommand = command{
	name:    "version",
	summary: "Print the version of this program.",
	example: "bondsmile version",
	declare: func(*flag.FlagSet) action { return printVersion },
}

func printVersion(_ context.Context, _ []string, stdout, _ io.Writer) error {
	// The go command stamps the tag or commit when it builds in a git clone.
	version := "(devel)"
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		version = info.Main.Version
	}
	_, err := fmt.Fprintf(stdout, "bondsmile %s %s %s/%s\n", version, runtime.Version(), runtime.GOOS, runtime.GOARCH)
	return err
}
