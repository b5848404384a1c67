package main

import (
	"flag"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
)

func printOverview(w io.Writer) {
	fmt.Fprint(w, "Bondsmile fits affine short-rate models, and prices bonds, caps, swaptions and callables in them.\n\n",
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
	synopsis := "bondsmile " + c.name
	sections := map[string]string{} // by their headings
	flags.VisitAll(func(f *flag.Flag) {
		placeholder, usage := flag.UnquoteUsage(f)
		if !slices.Contains([]string{"", "0", "false"}, f.DefValue) {
			usage += " (default " + f.DefValue + ")"
		}
		heading := "Options"
		value := f.Value
		if input, ok := value.(*inputFlag); ok {
			value = input.Value
		}
		if reading, ok := value.(readingFlag); ok {
			heading = "Options for " + reading.file + ", where it leaves something open"
		}
		sections[heading] += fmt.Sprintf("  %s\n      %s\n", strings.TrimSpace("--"+f.Name+" "+placeholder), usage)
	})
	if len(sections) > 0 {
		synopsis += " [options]"
	}
	fmt.Fprintf(w, "Usage: %s\n\n%s\n\nExample:\n  %s\n", strings.TrimSpace(synopsis+" "+c.operands), c.summary, c.example)
	for _, heading := range slices.Sorted(maps.Keys(sections)) {
		fmt.Fprintf(w, "\n%s:\n%s", heading, sections[heading])
	}
}
