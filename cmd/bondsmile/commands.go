package main

// commands lists the program's verbs in the order of the help.
var commands = []command{
	labCommand,
	renderCommand,
	examplesCommand,
	bondCommand,
	smileCommand,
	capCommand,
	swaptionCommand,
	calibrateCommand,
	priceCommand,
	riskCommand,
	simulateCommand,
	exposureCommand,
	versionCommand,
}
