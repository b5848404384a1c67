// Kernelgen writes the AVX2 kernels of package lanes. Each function here follows
// the plain Go kernel of the same name, which says what it computes.
package main

import (
	"flag"
	"log"
	"os"
)

func main() {
	out := flag.String("out", "kernels_amd64.s", "the `FILE` to write")
	flag.Parse()
	if err := os.WriteFile(*out, []byte(source()), 0o644); err != nil {
		log.Fatal(err)
	}
}

func source() string {
	var a assembler
	for _, kernel := range []func(*assembler){
		combine, evaluate, expand, relax,
		exp, log1p, sinCos,
		newton, polynomial, multiply, addRoot,
		besselUpward, besselDownward,
		addRows, addBandProduct, factorise, solve, discretise,
	} {
		kernel(&a)
		a.emit("VZEROUPPER")
		a.emit("RET")
	}
	return a.file()
}
