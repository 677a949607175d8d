package main

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestReasonsForCensoringAndCodesForMissing(t *testing.T) {
	t.Chdir(t.TempDir())
	coded, plain := "y,CNSR,a\n5,0,-9\n6,1,n.d.\n", "y,CNSR,a\n"
	for i := range 60 {
		days, a, reason := 10+i*37%61+i%7*9, i%7, max(0, i%5-1)
		coded, plain = coded+fmt.Sprintf("%d,%d,%d\n", days, reason, a), plain+fmt.Sprintf("%d,%d,%d\n", days, min(reason, 1), a)
	}
	write(t, "coded.csv", coded)
	write(t, "plain.csv", plain)
	const flags = " --family cox --event CNSR --positive 0 --lambda 0 -o model.json"
	succeed(t, "fit plain.csv"+flags)
	want := readModel(t).Coef

	out := succeed(t, "fit coded.csv --na -9 --na n.d. --missing drop --no-check"+flags)
	assert.Contains(t, out.stdout, `"0" is an event and all else is censored: ["1" "2" "3"]`)
	assert.InDeltaSlice(t, want, readModel(t).Coef, 1e-9)
	assert.True(t, readModel(t).Options.NoCheck)
	assert.Contains(t, succeed(t, "predict model.json coded.csv").stdout, "prediction\nNA\nNA\n")
	assert.Contains(t, succeed(t, "report model.json --test coded.csv -o report.html").stderr, "left out 2 of 62 rows")
	fail(t, "predict model.json coded.csv --na \"", exitFailure, "--na takes spellings")
}
