package main

import (
	"errors"
	"io"

	"github.com/spf13/cobra"

	"github.com/kindred/kindred/internal/model"
	"github.com/kindred/kindred/internal/output/report"
	"github.com/kindred/kindred/internal/prepare"
	"github.com/kindred/kindred/internal/sys/atomicfile"
)

type reportArgs struct {
	output string
	test   prepare.TestFile
}

func reportCommand() *cobra.Command {
	var args reportArgs
	cmd := &cobra.Command{
		Use:   "report MODEL -o FILE",
		Short: "Describe a model in one HTML file, with plots",
		Long: `Describe a model in one HTML file, with plots: the sources that were selected, the
held-out loss, the tuning curve and the coefficients.

With --test it adds the loss on that file, and by family the ROC curve, survival
curves, a confusion matrix, or predicted against observed. If the file has the fit's
--group and --weights columns, only the target's rows are scored, by their weights.`,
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
	flags.StringVar(&args.test.Response, "response", "", "the test file's response `COLUMN` "+asInFit)
	flags.StringVar(&args.test.Event, "event", "", "the test file's `COLUMN` of events, for a cox model "+asInFit)
	flags.StringVar(&args.test.Group, "group", "", "score only the rows that have the target's name in this `COLUMN` "+asInFit)
	registerReading(flags, &args.test.Reading, asInFit)
	return cmd
}

func (a *reportArgs) check(_ *cobra.Command, args []string) error {
	if a.test.Path == "" && a.test != (prepare.TestFile{}) {
		return errors.New("the flags for reading a file need --test")
	}
	return checkOutput(a.output, "HTML file", args[0], a.test.Path)
}

func (a *reportArgs) run(cmd *cobra.Command, args []string) error {
	if err := atomicfile.Check(a.output); err != nil {
		return err
	}
	m, err := model.Open(args[0])
	if err != nil {
		return err
	}
	var test *model.Test
	if a.test.Path != "" {
		if test, err = m.PredictTest(cmd.Context(), a.test); err != nil {
			return err
		}
		warn(cmd, test.Warnings...)
		warn(cmd, idleSheet(cmd, test.AnyWorkbook)...)
	}
	return atomicfile.Write(cmd.Context(), a.output, func(w io.Writer) error { return report.Write(w, m, test) })
}
