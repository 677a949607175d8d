package main

import "testing"

func TestMPIRefusesWhatNeedsAllRows(t *testing.T) {
	for flags, says := range map[string]string{
		"--solver admm": "--solver admm",
		"--group site --target a --feature-names -": "--group on standard input",
	} {
		fail(t, "fit a.csv -o model.json --mpi "+flags, exitUsage, "--mpi does not go with "+says)
	}
}
