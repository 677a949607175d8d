package main

import (
	"errors"
	"io"

	"github.com/spf13/cobra"

	"github.com/kindred/kindred/internal/atomicfile"
	"github.com/kindred/kindred/internal/datafile"
	"github.com/kindred/kindred/internal/load"
	"github.com/kindred/kindred/internal/report"
)

type reportArgs struct {
	output string
	test   report.TestFile
}

func reportCommand() *cobra.Command {
	var args reportArgs
	cmd := &cobra.Command{
		Use:   "report MODEL -o FILE",
		Short: "Describe a model in one HTML file, with plots",
		Long: `Describe a model in one HTML file, with plots: the sources that were selected, the
held-out loss, the tuning curve and the coefficients.

With --test it adds the loss on that file, and the ROC curve or predicted against
observed. Repeat the fit's --group and --weights if the file has those columns.`,
		Example: `  kindred report model.json -o report.html
  kindred report model.json --test later.csv -o report.html`,
		SuggestFor: []string{"plot", "summary"},
		Args:       expectArgs("a model file"),
		PreRunE:    args.check,
		RunE:       work(args.run),
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVarP(&args.output, "output", "o", "", "the HTML `FILE` to write (required)")
	flags.StringVar(&args.test.Path, "test", "", "score this `FILE` of the target's rows, which the fit has not seen")
	flags.StringVar(&args.test.Response, "response", "", "the test file's response `COLUMN` (default: as in the fit)")
	flags.StringVar(&args.test.Weights, "weights", "", "the test file's `COLUMN` of row weights (default: rows count equally)")
	flags.StringVar(&args.test.Group, "group", "", "score only the rows that have the target's name in this `COLUMN` (default: every row)")
	registerReading(flags, &args.test.Reading, asInFit)
	return cmd
}

func (a *reportArgs) check(_ *cobra.Command, args []string) error {
	switch {
	case a.test.Path == "" && a.test != report.TestFile{}:
		return errors.New("the flags for reading a file need --test")
	case a.test.Path == datafile.Stdin && (a.test.Group != "" || a.test.Weights != ""):
		return errors.New("--group and --weights read the test file again, so that cannot be standard input")
	}
	return checkOutput(a.output, "HTML file", args[0], a.test.Path)
}

func (a *reportArgs) run(cmd *cobra.Command, args []string) error {
	model, err := load.ReadModel(args[0])
	if err != nil {
		return err
	}
	var test *report.Test
	if a.test.Path != "" {
		if test, err = a.test.Read(cmd.Context(), model); err != nil {
			return err
		}
		warn(cmd, test.Warnings...)
	}
	return atomicfile.Write(cmd.Context(), a.output, func(w io.Writer) error { return report.Write(w, model, test) })
}
