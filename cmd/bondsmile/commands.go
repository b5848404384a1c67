package main

// commands lists the program's verbs in the order of the help.
var commands = []command{
	labCommand,
	renderCommand,
	bondCommand,
	smileCommand,
	capCommand,
	calibrateCommand,
	versionCommand,
}
