package main

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/kindred/kindred/internal/dev/testkit"
)

func TestEveryCommandTakesAMatrixAndItsSamples(t *testing.T) {
	testkit.WriteFiles(t,
		"clean.csv", "y,a,b\n1,1,0\n2,2,1\n4,3,0\n5,4,2\n7,6,1\n8,7,3\n",
		"genes.csv", "gene,gc,p,q,r,s,t,u\na,9,0,2,3,4,6,7\nb,9,0,1,0,2,1,3\na,9,2,2,3,4,6,7\n",
		"later.csv", "gene,gc,v,w\nb,9,0,1\na,9,1,2\n",
		"clinic.csv", "id,age,y\nu,1,8\nw,1,2\nv,1,1\nt,2,7\ns,3,5\nr,4,4\nq,5,2\np,6,1\n",
		"x.mtx", "%%MatrixMarket matrix array real general\n3 1\n1\n2\n4\n",
		"x2.mtx", "%%MatrixMarket matrix array real general\n3 1\n3\n2\n5\n",
		"y.csv", "y\n1\n2\n4\n")
	const fixed, layout = " --lambda 0.1 --lambda-q 0 --tau 0 ", " --transpose --samples clinic.csv "
	succeed(t, "fit clean.csv -o model.json"+fixed)
	want := predictions(t, "model.json clean.csv")

	succeed(t, "fit genes.csv --ignore gc --duplicate-features mean -o model.json"+fixed+layout)
	assert.Equal(t, want, predictions(t, "model.json genes.csv --transpose"))
	assert.Contains(t, succeed(t, "predict model.json later.csv --transpose --id row.names").stdout, "\nw,")
	fail(t, "predict model.json later.csv", exitFailure, "give --transpose")
	assert.Empty(t, succeed(t, "report model.json -o report.html --test later.csv"+layout).stderr)
	compared := succeed(t, "compare genes.csv --ignore gc --duplicate-features mean --test later.csv --method target -q --lambda 0.1"+layout)
	assert.Contains(t, compared.stdout, "on 2 test rows")
	assert.NotContains(t, compared.stderr, "clinic.csv")

	fail(t, "compare x.mtx --samples y.csv --test x2.mtx", exitFailure, "--test-samples")
	succeed(t, "compare x.mtx --samples y.csv --test x2.mtx --test-samples y.csv --method target --lambda 0.1")
	fail(t, "fit x.mtx --samples y.csv --samples y.csv -o model.json", exitUsage, "--samples is given 2 times for 1 file")
	fail(t, "fit x.mtx --samples y.csv -o y.csv", exitUsage, "would overwrite")
}
