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
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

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

// copyTree replaces dir by a copy of the working tree, less what git ignores.
func copyTree(ctx context.Context, dir string) error {
	names, err := exec.CommandContext(ctx, "git", "ls-files", "--cached", "--others", "--exclude-standard", "-z").Output()
	if err != nil {
		return fmt.Errorf("git ls-files: %w", err)
	}
	if err := os.RemoveAll(dir); err != nil {
		return err
	}
	for name := range strings.SplitSeq(strings.TrimSuffix(string(names), "\x00"), "\x00") {
		data, err := os.ReadFile(name)
		if errors.Is(err, os.ErrNotExist) { // deleted, but not yet in a commit
			continue
		}
		if err := errors.Join(err, writeFile(filepath.Join(dir, name), data)); err != nil {
			return err
		}
	}
	return nil
}

// writeFile makes the file's folder too. Every file is executable, since some are scripts.
func writeFile(path string, data []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	return os.WriteFile(path, data, 0o700)
}
