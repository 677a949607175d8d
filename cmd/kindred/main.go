// Kindred fits a model to a target dataset with the help of those source datasets
// that resemble it, and says which they are.
//
// Usage:
//
//	kindred fit TARGET SOURCE... -o model.json
//	kindred fit TABLE --group COLUMN --target VALUE -o model.json
//	kindred compare TARGET SOURCE... [--test FILE]
//	kindred predict model.json FILE
//	kindred coef model.json
//	kindred report model.json -o report.html [--test FILE]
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
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/kindred/kindred/internal/cluster/mpi"
	"github.com/kindred/kindred/internal/input/tabular"
	"github.com/kindred/kindred/internal/output/progress"
	"github.com/kindred/kindred/internal/output/view"
	"github.com/kindred/kindred/internal/sys/atomicfile"
	"github.com/kindred/kindred/internal/sys/memory"
	"github.com/kindred/kindred/internal/sys/openblas"
	"github.com/kindred/kindred/internal/sys/setting"
	_ "github.com/kindred/kindred/internal/sys/startup" // runs before Go does
)

// The exit statuses.
const (
	exitSuccess = 0
	exitFailure = 1
	exitUsage   = 2
)

func init() { setting.Use(setting.Flags) }

func main() {
	openblas.Own()
	memory.CollectLess()
	memory.KeepWithin(tabular.MemoryLimit())
	ctx := interruptible()
	status := run(ctx, os.Args[1:], os.Stdout, os.Stderr)
	if status == exitSuccess || ctx.Err() == nil { // aborting after a signal would hide which rank had it first
		mpi.Leave(status)
	}
	os.Exit(status)
}

// run runs the command line, and returns the exit status.
func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	root := &cobra.Command{
		Use:   "kindred",
		Short: "Transfer learning that selects its sources",
		Long:  "Kindred fits a model to a target dataset with the help of those source datasets\nthat resemble it, and says which they are.",
		Example: `  kindred fit ours.csv theirs/*.csv --response price -o model.json
  kindred report model.json -o report.html
  kindred predict model.json new.csv > predictions.csv`,
		PersistentPreRunE: refuseEmptyFlags,
		SilenceErrors:     true,
		SilenceUsage:      true,
	}
	root.AddCommand(fitCommand(), compareCommand(), predictCommand(), coefCommand(), reportCommand(), simulateCommand(), versionCommand())
	for _, cmd := range root.Commands() {
		completeFlags(cmd)
	}
	root.SetFlagErrorFunc(suggestFlag)
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)
	addStrictHelp(root)

	cmd, err := root.ExecuteContextC(ctx)
	switch {
	case err == nil:
		return exitSuccess
	case errors.Is(err, context.Canceled):
		root.PrintErrln(interrupted)
	case errors.As(err, new(failure)):
		root.PrintErrln("kindred:", view.Printable(err.Error()))
	default:
		for line := range strings.SplitSeq("kindred: "+strings.TrimSpace(err.Error()), "\n") {
			root.PrintErrln(view.Printable(strings.ReplaceAll(line, "\t", "  ")))
		}
		root.PrintErrf("Run '%s --help' for usage.\n", cmd.CommandPath())
		return exitUsage
	}
	return exitFailure
}

// failure marks an error from a command's work. Any other error arose before the
// work began, from the command line, and is a usage error.
type failure struct{ error }

func (f failure) Unwrap() error { return f.error }

// work returns a RunE that shows its progress, and marks its errors as failures.
func work(do func(cmd *cobra.Command, args []string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		if quiet, _ := cmd.Flags().GetBool("quiet"); !quiet { // false for a command without the flag
			meter := progress.NewMeter(cmd.Context(), cmd.ErrOrStderr())
			defer meter.Stop()
			cmd.SetOut(meter.Until(cmd.OutOrStdout()))
			cmd.SetErr(meter)
		}
		if err := do(cmd, args); err != nil {
			return failure{err}
		}
		return nil
	}
}

func warn(cmd *cobra.Command, warnings ...string) {
	for _, warning := range warnings {
		cmd.PrintErrln("warning:", view.Printable(warning))
	}
}

// grace is how long interrupted work has to tidy up. Not every step can stop by itself:
// a read from a pipe, say, or one large factorization.
const grace = 700 * time.Millisecond

const interrupted = "kindred: interrupted"

// notifyOfEnds returns a channel of the signals that ask the process to end.
func notifyOfEnds() chan os.Signal {
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signal.Notify(signals, syscall.SIGHUP)
	}
	return signals
}

// interruptible returns a context that such a signal cancels. The process then ends
// when the grace is over, or at a second signal.
func interruptible() context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	signals := notifyOfEnds()
	go func() {
		<-signals
		cancel()
		select {
		case <-signals:
		case <-time.After(grace):
		}
		signal.Stop(signals) // a further one kills the process, should the disk or stderr hang
		atomicfile.Abandon()
		fmt.Fprintln(os.Stderr, interrupted)
		os.Exit(exitFailure)
	}()
	return ctx
}
