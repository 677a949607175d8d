package main

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/input/simulate"
	"github.com/kindred/kindred/internal/input/tabular"
)

type simulateArgs struct {
	config simulate.Config
	values int // that the study will hold
	dir    string
}

func simulateCommand() *cobra.Command {
	var args simulateArgs
	cmd := &cobra.Command{
		Use:   "simulate DESIGN -o DIR",
		Short: "Write a simulated study whose truth is known",
		Long: "Write a simulated study: target.npz, source01.npz and so on, and truth.json.\n\n" +
			"The designs are " + strings.Join(simulate.Designs(), ", ") + ".\n" +
			"The trace designs have matrices; fit trace-logit with --family binomial.\nSizes default to the paper's.",
		Example: `  kindred simulate ho-s --seed 1 -o study
  kindred fit study/target.npz study/source*.npz --truth study/truth.json -o model.json`,
		ValidArgs: simulate.Designs(),
		Args:      expectArgs("a design: one of " + strings.Join(simulate.Designs(), ", ")),
		PreRunE:   args.check,
		RunE:      work(args.run),
	}
	flags, config := cmd.Flags(), &args.config
	flags.SortFlags = false
	flags.StringVarP(&args.dir, "output", "o", "", "the `DIR` to write into (required)")
	flags.Uint64Var(&config.Seed, "seed", 0, "the seed `N` of the draw (default 0)")
	flags.Var(family(&config.Family, glm.Cox, glm.Multinomial), "family", "draw survival times, to fit with --event event, or three classes (default: the design's response)")
	flags.Var(atLeast(&config.Features, 1), "features", "the number of features, in the sparse designs")
	flags.Var(shape(&config.Shape), "shape", "the shape of a sample, in the trace designs")
	flags.Var(atLeast(&config.TargetRows, 1), "target-rows", "the target's rows")
	flags.Var(atLeast(&config.SourceRows, 1), "source-rows", "each source's rows")
	flags.Var(sourceCount(&config.Useful), "useful", "the number of useful sources")
	flags.Var(sourceCount(&config.Harmful), "harmful", "the number of harmful sources")
	return cmd
}

// sourceCount returns a flag for which 0 means no source, not the paper's number.
func sourceCount(target *int) pflag.Value {
	return into(target, "N", func(text string) (n int, err error) {
		err = atLeast(&n, 0).Set(text)
		return cmp.Or(n, simulate.None), err
	})
}

func (a *simulateArgs) check(_ *cobra.Command, args []string) (err error) {
	a.config.Design = args[0]
	a.values, err = a.config.Values()
	return cmp.Or(checkOutput(a.dir, "directory"), err)
}

func (a *simulateArgs) run(cmd *cobra.Command, _ []string) error {
	if err := tabular.NewBudget(0, 0).Reserve(a.values); err != nil {
		return err
	}
	study, err := simulate.Draw(a.config)
	if err != nil {
		return err
	}
	others, err := study.Save(cmd.Context(), a.dir)
	if err != nil {
		return err
	}
	if len(others) > 0 {
		warn(cmd, fmt.Sprintf("%s also holds files of another study: %s", a.dir, strings.Join(others, ", ")))
	}
	_, err = fmt.Fprintf(cmd.OutOrStdout(), "Wrote the target, %d sources and truth.json to %s\n", len(study.Sources), a.dir)
	return err
}
