package main

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/model/compare"
	"github.com/kindred/kindred/study"
)

type compareArgs struct {
	studyArgs
	methods []core.Method
	test    string
	json    bool
}

func compareCommand() *cobra.Command {
	var args compareArgs
	cmd := &cobra.Command{
		Use:   "compare TARGET [SOURCE...]",
		Short: "Compare the methods by their loss on held-out rows of the target",
		Long: `Compare the methods by their loss on held-out rows of the target.

The data and options are given as for 'kindred fit'. Each method is fitted and tuned
afresh without each fold of the target, or once if there is a --test file. An option
goes only to the methods that have it. The default fit is always the first line.`,
		Example: `  kindred compare ours.csv theirs/*.csv
  kindred compare ours.csv theirs/*.csv --test later.csv --method target,pool
  kindred compare sites.csv --group site --target Oslo --json > comparison.json`,
		PreRunE: func(*cobra.Command, []string) error { return args.check() },
		RunE:    work(args.run),
	}
	cmd.Flags().StringVar(&args.test, "test", "", "score this `FILE` of the target's rows, instead of folds")
	cmd.Flags().StringVar(&args.spec.TestSamples, "test-samples", "", "the `FILE` of --test's samples (default: found by name in --samples)")
	cmd.Flags().Var(methods(&args.methods), "method", "the methods to set beside the default: "+listOf(core.Methods())+" (default: all)")
	args.register(cmd)
	cmd.Flags().BoolVar(&args.json, "json", false, "print the comparison as JSON")
	cmd.Flags().BoolVarP(&args.quiet, "quiet", "q", false, "print no progress")
	return cmd
}

func (a *compareArgs) check() error {
	if a.spec.TestSamples != "" && a.test == "" {
		return errors.New("--test-samples needs --test")
	}
	if path, found := sameFile(a.test, a.paths); found {
		return fmt.Errorf("the --test file is also given as a dataset, %s, so its rows would not be held out", path)
	}
	arms := compare.Arms(a.options, a.methods)
	if a.options.ValidateAllRows && a.methods != nil && !slices.ContainsFunc(arms, func(arm compare.Arm) bool { return arm.Options.ValidateAllRows }) {
		return errors.New("none of these methods takes --validate all")
	}
	return a.checkNorm()
}

func (a *compareArgs) run(cmd *cobra.Command, _ []string) error {
	if a.test != "" {
		a.spec.Test = study.File(a.test)
	}
	data, options, err := a.read(cmd)
	if err != nil {
		return err
	}
	comparison, err := data.Compare(cmd.Context(), options, a.methods...)
	if err != nil {
		return err
	}
	warn(cmd, comparison.Warnings...)
	if a.json {
		return comparison.WriteJSON(cmd.OutOrStdout())
	}
	return comparison.WriteSummary(cmd.OutOrStdout())
}
