package main

import (
	"errors"
	"io"

	"github.com/spf13/cobra"

	"github.com/kindred/kindred/internal/sys/atomicfile"
	"github.com/kindred/kindred/study"
)

type reportArgs struct {
	output, test string
	scoring      study.Scoring
}

func reportCommand() *cobra.Command {
	var args reportArgs
	cmd := &cobra.Command{
		Use:   "report MODEL -o FILE",
		Short: "Describe a model in one HTML file, with plots",
		Long: `Describe a model in one HTML file, with plots: whether transfer helped, which sources
mattered and where they differ, the held-out loss and calibration, and the coefficients.

With --test it adds the loss and calibration on that file, and by family the ROC curve,
survival curves, a confusion matrix, or observed against predicted. If the file has the
fit's --group and --weights columns, only the target's rows are scored, by their weights.`,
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
	flags.StringVar(&args.test, "test", "", "score this `FILE` of the target's rows, which the fit has not seen")
	flags.StringVar(&args.scoring.Response, "response", "", "the test file's response `COLUMN` "+asInFit)
	flags.StringVar(&args.scoring.Event, "event", "", "the test file's `COLUMN` of events, for a cox model "+asInFit)
	flags.StringVar(&args.scoring.Group, "group", "", "score only the rows that have the target's name in this `COLUMN` "+asInFit)
	registerReading(flags, &args.scoring.Reading, asInFit)
	return cmd
}

func (a *reportArgs) check(_ *cobra.Command, args []string) error {
	reading := a.scoring
	reading.Threads = 0 // which scripts give to every command
	if a.test == "" && reading != (study.Scoring{}) {
		return errors.New("the flags for reading a file need --test")
	}
	return checkOutput(a.output, "HTML file", args[0], a.test, a.scoring.Samples)
}

func (a *reportArgs) run(cmd *cobra.Command, args []string) error {
	if err := atomicfile.Check(a.output); err != nil {
		return err
	}
	m, err := study.Open(args[0])
	if err != nil {
		return err
	}
	var score *study.Score
	if a.test != "" {
		if score, err = m.Score(cmd.Context(), study.File(a.test), a.scoring); err != nil {
			return err
		}
		warn(cmd, score.Warnings...)
	}
	return atomicfile.Write(cmd.Context(), a.output, func(w io.Writer) error { return m.WriteReport(w, score) })
}
