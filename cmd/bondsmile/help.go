package main

import (
	"flag"
	"fmt"
	"io"
	"slices"
	"strings"
)

func printOverview(w io.Writer) {
	fmt.Fprint(w, "Bondsmile prices bonds and their options under affine short-rate models.\n\n",
		"Usage: bondsmile COMMAND [options]\n\nCommands:\n")
	for _, c := range commands {
		fmt.Fprintf(w, "  %-10s %s\n", c.name, c.summary)
	}
	fmt.Fprint(w, "\nExamples:\n")
	for _, c := range commands {
		fmt.Fprintf(w, "  %s\n", c.example)
	}
	fmt.Fprint(w, "\n\"bondsmile COMMAND --help\" lists a command's options.\n")
}

func (c command) printHelp(w io.Writer, flags *flag.FlagSet) {
	var options strings.Builder
	flags.VisitAll(func(f *flag.Flag) {
		placeholder, usage := flag.UnquoteUsage(f)
		if !slices.Contains([]string{"", "0", "false"}, f.DefValue) {
			usage += " (default " + f.DefValue + ")"
		}
		fmt.Fprintf(&options, "  %s\n      %s\n", strings.TrimSpace("--"+f.Name+" "+placeholder), usage)
	})
	synopsis, optionList := "bondsmile "+c.name, ""
	if options.Len() > 0 {
		synopsis += " [options]"
		optionList = "Options:\n" + options.String() + "\n"
	}
	fmt.Fprintf(w, "Usage: %s\n\n%s\n\n%sExample:\n  %s\n",
		strings.TrimSpace(synopsis+" "+c.operands), c.summary, optionList, c.example)
}
