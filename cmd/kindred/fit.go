package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/kindred/kindred/internal/atomicfile"
	"github.com/kindred/kindred/internal/load"
	"github.com/kindred/kindred/internal/simulate"
	"github.com/kindred/kindred/internal/summary"
)

type fitArgs struct {
	studyArgs
	output, truth string
}

func fitCommand() *cobra.Command {
	var args fitArgs
	cmd := &cobra.Command{
		Use:   "fit TARGET [SOURCE...] -o MODEL",
		Short: "Fit the target's model, and select the sources that help it",
		Long: `Fit the target's model, and select the sources that help it.

Give one file for each dataset, or one table with --group and --target. Files may
be CSV, TSV, LIBSVM or .npz, and text may be gzipped. Every column that has no
other role is a feature. Parameters that are not given are tuned.

The coefficients are sparse, or a low-rank matrix with --shape or a 3-D .npz.`,
		Example: `  kindred fit ours.csv theirs/*.csv -o model.json
  kindred fit sites.csv --group site --target Oslo --response relapse --family binomial -o model.json`,
		PreRunE: func(*cobra.Command, []string) error { return args.checkOutput() },
		RunE:    work(args.run),
	}
	cmd.Flags().StringVarP(&args.output, "output", "o", "", "the model `FILE` to write (required)")
	args.register(cmd)
	cmd.Flags().StringVar(&args.truth, "truth", "", "score the fit against this `FILE` from 'kindred simulate'")
	return cmd
}

// checkOutput makes sure that there is an output, and that it is not an input.
func (a *fitArgs) checkOutput() error {
	if a.output == "" {
		return errors.New("name the model file with -o")
	}
	if output, err := os.Stat(a.output); err == nil {
		for _, path := range append([]string{a.truth}, a.spec.Paths...) {
			if input, err := os.Stat(path); err == nil && os.SameFile(input, output) {
				return fmt.Errorf("-o would overwrite the input %s", path)
			}
		}
	}
	return nil
}

func (a *fitArgs) run(cmd *cobra.Command, _ []string) error {
	if err := atomicfile.Check(a.output); err != nil {
		return err
	}
	study, options, err := a.read(cmd)
	if err != nil {
		return err
	}
	var truth *simulate.Truth
	if a.truth != "" {
		if truth, err = simulate.ReadTruth(a.truth, study.Target, study.Sources); err != nil {
			return err
		}
	}

	fitted, err := estimate(cmd.Context(), study, options)
	if err != nil {
		return err
	}
	warn(cmd, fitted.Warnings...)
	model := load.Model{Model: fitted, Recipe: study.Recipe}
	if err := model.Save(cmd.Context(), a.output); err != nil || a.quiet {
		return err
	}
	return summary.Write(cmd.OutOrStdout(), model, truth)
}
