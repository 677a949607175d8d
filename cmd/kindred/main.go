// Kindred fits a model to a target dataset with the help of those source datasets
// that resemble it, and says which they are.
//
// Usage:
//
//	kindred fit TARGET SOURCE... -o model.json
//	kindred fit TABLE --group COLUMN --target VALUE -o model.json
//	kindred compare TARGET SOURCE... [--test FILE]
//	kindred predict model.json FILE
//	kindred simulate DESIGN --seed N -o DIR
//	kindred version
//
// Run "kindred help COMMAND" for a command's flags.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/kindred/kindred/internal/summary"
)

// The exit statuses.
const (
	exitSuccess = 0
	exitFailure = 1
	exitUsage   = 2
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the process at once
	os.Exit(run(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

// run runs the command line, and returns the exit status.
func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	root := &cobra.Command{
		Use:           "kindred",
		Short:         "Transfer learning that selects its sources",
		Long:          "Kindred fits a model to a target dataset with the help of those source datasets\nthat resemble it, and says which they are.",
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.AddCommand(fitCommand(), compareCommand(), predictCommand(), simulateCommand(), versionCommand())
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)

	cmd, err := root.ExecuteContextC(ctx)
	switch {
	case err == nil:
		return exitSuccess
	case errors.Is(err, context.Canceled):
		root.PrintErrln("kindred: interrupted")
	case errors.As(err, new(failure)):
		root.PrintErrln("kindred:", summary.Printable(err.Error()))
	default:
		root.PrintErrf("kindred: %v\nRun '%s --help' for usage.\n", err, cmd.CommandPath())
		return exitUsage
	}
	return exitFailure
}

// failure marks an error from a command's work. Any other error arose before the
// work began, from the command line, and is a usage error.
type failure struct{ error }

func (f failure) Unwrap() error { return f.error }

// work returns a RunE that marks its errors as failures.
func work(do func(cmd *cobra.Command, args []string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		if err := do(cmd, args); err != nil {
			return failure{err}
		}
		return nil
	}
}

// expectArgs requires exactly the named arguments.
func expectArgs(names ...string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		switch {
		case len(args) < len(names):
			return fmt.Errorf("%s needs %s", cmd.Name(), names[len(args)])
		case len(args) > len(names):
			return fmt.Errorf("unexpected argument %q", args[len(names)])
		}
		return nil
	}
}

func warn(cmd *cobra.Command, warnings ...string) {
	for _, warning := range warnings {
		cmd.PrintErrln("warning:", summary.Printable(warning))
	}
}
