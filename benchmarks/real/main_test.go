package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// Features that never vary leave each target its own mean, so the test losses are known.
func TestTables(t *testing.T) {
	t.Chdir(t.TempDir())
	files := map[string]string{}
	for _, genre := range []string{"action", "thriller", "scifi", "romance", "comedy", "drama", "horror"} {
		files["imdb/p1025/"+genre+".svm.gz"] = "1 2:1\n3 2:1\n"
		files["imdb/p1025/test/"+genre+".svm.gz"] = fmt.Sprintf("%d 1:1\n", len(genre))
	}
	const header = "state,log_violent_rate,murders,log_population,x\n"
	files["crime/train.csv.gz"], files["crime/test.csv.gz"] = header, header
	for at, state := range []string{"FL", "OH", "PA", "MA"} {
		files["crime/train.csv.gz"] += fmt.Sprintf("%[1]s,1,1,0,1\n%[1]s,3,3,0,1\n", state)
		files["crime/test.csv.gz"] += fmt.Sprintf("%s,%d,0,0,1\n", state, 2+at)
	}
	for path, content := range files { // a file's contents decide whether it is taken as gzipped
		require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o700))
		require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
	}
	var out strings.Builder
	require.NoError(t, run(t.Context(), strings.Fields("--methods target . imdb-p1025 crime-gaussian crime-poisson"), &out))
	for _, want := range []string{
		"|  | FL | OH | PA | MA | mean | seconds a fit |\n|---|---|---|---|---|---|---|\n| tn (default) |",
		"| target | 16.000 | 36.000 | 9.000 | 25.000 | 21.500 |",
		"| target | 0.000 | 1.000 | 4.000 | 9.000 | 3.500 |",
		"| target | 4.000 | 4.000 | 4.000 | 4.000 | 4.000 |",
	} {
		assert.Contains(t, out.String(), want)
	}
	for args, says := range map[string]string{"": "usage", ". films": "unknown name", "--methods lasso .": "unknown method", ". air": "all_days"} {
		assert.ErrorContains(t, run(t.Context(), strings.Fields(args), &out), says)
	}
}
