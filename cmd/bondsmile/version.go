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
	_, err := fmt.Fprintln(stdout, version())
	return err
}

func version() string {
	// The go command stamps the tag or commit when it builds in a git clone.
	stamp := "(devel)"
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		stamp = info.Main.Version
	}
	return fmt.Sprintf("bondsmile %s %s %s/%s", stamp, runtime.Version(), runtime.GOOS, runtime.GOARCH)
}
