// Docscheck runs the commands in the documentation, as they stand on the pages.
//
//	go run ./internal/dev/docscheck README.md docs/*.md
//
// Each page gets a fresh copy of the working tree, with the example files of examples.go in it
// and a kindred that has MPI on the PATH. The page's blocks run there in order, each in its own shell.
//
//   - A block marked sh, bash or shell is run. So is an unmarked one that starts with a command.
//   - A kindred command in running text, or in a synopsis, must name a subcommand and flags that exist.
//   - What would take too long, or needs what is not at hand, is shrunk or checked by standins.sh.
//   - A block is skipped if the line before it is <!-- not run here: REASON -->.
//
// The output lists every stand-in that was used, and every block that was skipped.
package main

import (
	"context"
	"errors"
	"log"
	"os"
	"path/filepath"

	"github.com/kindred/kindred/internal/dev/mpirun"
)

func main() {
	log.SetFlags(0)
	if err := run(context.Background(), os.Args[1:]); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, pages []string) (err error) {
	if len(pages) == 0 {
		return errors.New("name the pages to check")
	}
	temp, err := os.MkdirTemp("", "kindred-docs")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(temp)) }()

	local, err := mpirun.Command(ctx, 1) // for its environment, which keeps MPI on this machine
	if err != nil {
		return err
	}
	sh := shell{
		dir: filepath.Join(temp, "copy"), // the same for all pages, so that they share the build cache
		env: append(local.Env, "PATH="+temp+":"+os.Getenv("PATH"), "GOBIN="+filepath.Join(temp, "installed")),
		log: os.Stdout,
	}
	if err := copyTree(ctx, sh.dir); err != nil {
		return err
	}
	if err := sh.run(ctx, "make build-mpi\nmv bin/kindred .."); err != nil {
		return err
	}
	for _, page := range pages {
		text, err := os.ReadFile(page)
		if err != nil {
			return err
		}
		if err := errors.Join(copyTree(ctx, sh.dir), writeExamples(ctx, sh)); err != nil {
			return err
		}
		if err := sh.checkPage(ctx, page, string(text)); err != nil {
			return err
		}
	}
	return nil
}

// copyTree replaces dir by a copy of the working tree, less what git ignores and what is deleted but not yet in a commit.
func copyTree(ctx context.Context, dir string) error {
	const script = `rm -rf "$TO"; mkdir "$TO"
git ls-files --cached --others --exclude-standard -z | tar -c --null --ignore-failed-read -T - | tar -x -C "$TO"`
	return shell{env: append(os.Environ(), "TO="+dir)}.run(ctx, script)
}
