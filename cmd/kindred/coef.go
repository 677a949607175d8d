package main

import (
	"github.com/kindred/kindred/study"
	"github.com/spf13/cobra"
)

func coefCommand() *cobra.Command {
	var nonzero bool
	cmd := &cobra.Command{
		Use:   "coef MODEL",
		Short: "Write a model's coefficients as CSV",
		Long: `Write a model's coefficients as CSV on standard output, in the data's own units.

The intercept comes first. A model that was fitted with --intervals also has the
columns debiased, lower and upper, and a matrix has row and column. A cox model has
hazard_ratio and no intercept, and a multinomial one has these lines for each class.`,
		Example: `  kindred coef model.json > coef.csv
  kindred coef model.json --nonzero`,
		SuggestFor: []string{"coefs", "coefficients"},
		Args:       expectArgs("a model file"),
		RunE: work(func(cmd *cobra.Command, args []string) error {
			m, err := study.Open(args[0])
			if err != nil {
				return err
			}
			return m.WriteCoefficients(cmd.OutOrStdout(), nonzero)
		}),
	}
	cmd.Flags().BoolVar(&nonzero, "nonzero", false, "leave out the coefficients that are zero")
	return cmd
}
