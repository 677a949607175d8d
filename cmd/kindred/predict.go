package main

import (
	"github.com/spf13/cobra"

	"github.com/kindred/kindred/internal/model"
	"github.com/kindred/kindred/internal/sys/families"
	"github.com/kindred/kindred/study"
)

func predictCommand() *cobra.Command {
	var query study.Query
	var scale study.Scale
	cmd := &cobra.Command{
		Use:   "predict MODEL FILE",
		Short: "Predict the response for each row of a file",
		Long: `Predict the response for each row of a file, as CSV on standard output.

The column "prediction" is the mean response: for the binomial family, the
probability of the positive class, and for cox the relative risk. For multinomial
it is the likeliest class, and each class has a column "probability_LABEL".

Only the features that the model uses are needed. They are found by name, and
other columns are passed over. FILE may be of any
format that fit reads, or - for standard input.`,
		Example: `  kindred predict model.json new.csv > predictions.csv
  kindred predict model.json new.xlsx --sheet March --id patient
  kindred predict model.json genes.tsv --transpose --id row.names
  kindred predict survival.json new.csv --times 365,730`,
		Args:    expectArgs("a model file", "a file of rows to predict"),
		PreRunE: func(*cobra.Command, []string) error { return model.Scale(scale).Check() },
		RunE: work(func(cmd *cobra.Command, args []string) error {
			m, err := study.Open(args[0])
			if err != nil {
				return err
			}
			prediction, err := m.Apply(cmd.Context(), study.File(args[1]), query, scale)
			if err != nil {
				return err
			}
			warn(cmd, prediction.Warnings...)
			if classes := prediction.Classes; families.Of(m.Family).IsBinary && classes != nil && classes[1] != "1" {
				cmd.PrintErrf("The positive class is %q.\n", classes[1])
			}
			return prediction.WriteCSV(cmd.OutOrStdout())
		}),
	}
	cmd.Flags().SortFlags = false
	cmd.Flags().StringVar(&query.ID, "id", "", "a `COLUMN` to copy beside the predictions; row.names is the unnamed one from R or pandas")
	cmd.Flags().BoolVar(&scale.Link, "link", false, "give the linear predictor in place of the mean response")
	cmd.Flags().Var(times(&scale.Times), "times", "for a cox model, give the probability of surviving beyond each of these times")
	cmd.Flags().StringVar(&query.Offset, "offset", "", "the `COLUMN` of offsets "+asInFit)
	registerReading(cmd.Flags(), &query.Reading, asInFit)
	return cmd
}
