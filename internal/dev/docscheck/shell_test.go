//go:build linux

package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// fakeKindred has one subcommand, with two flags.
const fakeKindred = `#!/bin/sh
[ "$1" = fit ] && printf '  -o, --output FILE\n      --test FILE\n'
`

func checkText(t *testing.T, page string) (log string, err error) {
	t.Helper()
	dir := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(dir, "kindred"), []byte(fakeKindred), 0o700))
	require.NoError(t, os.WriteFile(filepath.Join(dir, "Dockerfile"), []byte("FROM a AS openblas\n"), 0o700))
	var out strings.Builder
	sh := shell{dir: dir, env: []string{"PATH=" + dir + ":" + os.Getenv("PATH")}, log: &out}
	err = sh.checkPage(t.Context(), "page.md", page)
	return out.String(), err
}

func TestOneWrongWordFailsAPage(t *testing.T) {
	for _, c := range []struct{ page, right, wrong string }{
		{"```sh\nkindred @\ntrue\n```", "fit", "fot"},
		{"```bash\nkindred @ | cat\n```", "fit", "fot"},
		{"```sh\nkindred @ && true\ntrue\n```", "fit", "fot"},
		{"```sh\nkindred fit @*\n```", "Docker", "source"},
		{"```\nkindred @ a.csv\n```", "fit", "fot"},
		{"```\nkindred fit A  one\nkindred fit A [@ FILE]  another --way\n```", "--test", "--tes"},
		{"Run `kindred @ -o model.json`.", "fit", "fot"},
		{"Run `kindred fit @`.", "--output=a", "--out=a"},
		{"```sh\njob=$(sbatch --parsable --wrap 'kindred @; true')\n```", "fit", "fot"},
		{"```sh\nsbatch @ --wrap true\n```", "--array=0-1", "--arry=0-1"},
		{"```sh\njob=$(sbatch --parsable --wrap true)\nsbatch --dependency=afterok:@ --wrap true\n```", "${job%%;*}", "$job"},
		{"```sh\ndocker build -t k .\ndocker run @ -v a:b k fit\n```", "--user 1", "--rm"},
		{"```sh\ndocker build --target @ -t k .\n```", "openblas", "open"},
		{"```sh\ndocker build -t k .\ndocker run --rm @ fit\n```", "k", "other"},
		{"```sh\ndocker build -t k .\ndocker run --rm k @\n```", "fit", "kindred fit"},
		{"```sh\ntrue\n@", "```", ""},
	} {
		_, err := checkText(t, strings.Replace(c.page, "@", c.right, 1))
		require.NoError(t, err, c.page)
		_, err = checkText(t, strings.Replace(c.page, "@", c.wrong, 1))
		assert.ErrorContains(t, err, "page.md:", c.page)
	}
}

func TestOutputIsNotRunAndSkipsAreShown(t *testing.T) {
	log, err := checkText(t, "```\nkindred: an error\n```\n<!-- not run here: too slow -->\n```sh\nfalse\n```\n")
	require.NoError(t, err)
	assert.Contains(t, log, "page.md:5: SKIPPED: too slow")
}
