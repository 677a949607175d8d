package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime"
	"slices"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/cluster"
	"github.com/kindred/kindred/internal/cluster/mpi"
	"github.com/kindred/kindred/internal/input/simulate"
	"github.com/kindred/kindred/internal/model"
	"github.com/kindred/kindred/internal/output/summary"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/sys/atomicfile"
	"github.com/kindred/kindred/internal/sys/memory"
	"github.com/kindred/kindred/study"
)

type fitArgs struct {
	studyArgs
	output, truth string
	json          bool
}

func fitCommand() *cobra.Command {
	var args fitArgs
	cmd := &cobra.Command{
		Use:   "fit TARGET [SOURCE...] -o MODEL",
		Short: "Fit the target's model, and select the sources that help it",
		Long: `Fit the target's model, and select the sources that help it.

Give one file for each dataset, or one table with --group and --target. Files may
be CSV, TSV, R's write.table, Excel (.xlsx), Parquet, LIBSVM, MatrixMarket, NumPy
(.npy, .npz) or SciPy's sparse .npz, and may be packed by gzip, bzip2, xz, zstd or
zip. Every column that has no other role is a feature. Parameters that are not
given are tuned.

Give --transpose if the features are in rows, as in an expression matrix. The
response and other roles may be in a table of --samples, which is joined by the
samples' names, or by position if they have none. Its other columns are not used.

The coefficients are sparse, or a low-rank matrix with --shape or a 3-D array.`,
		Example: `  kindred fit ours.csv theirs/*.csv -o model.json
  kindred fit sites.csv --group site --target Oslo --response relapse --family binomial -o model.json
  kindred fit genes.tsv.gz --transpose --samples clinic.csv --group site --target Oslo -o model.json
  kindred fit ours.csv theirs/*.csv --family cox --response days --event died -o model.json
  kindred fit ours.csv theirs/*.csv --intervals 0.95 -o model.json --json > fit.json`,
		SuggestFor: []string{"train"},
		PreRunE: func(*cobra.Command, []string) error {
			inputs := slices.Concat([]string{args.truth, args.spec.FeatureNames, args.spec.Samples}, args.spec.SourceSamples, args.paths)
			return cmp.Or(checkOutput(args.output, "model file", inputs...), args.checkOptions())
		},
		RunE: work(args.run),
	}
	cmd.Flags().StringVarP(&args.output, "output", "o", "", "the model `FILE` to write (required)")
	cmd.Flags().Var(method(&args.options.Method), "method", "the estimator: "+listOf(core.Methods())+" (default tn)")
	args.register(cmd)
	cmd.Flags().Var(positiveFraction.number(&args.options.Intervals), "intervals", "add confidence intervals at this `LEVEL`, such as 0.95")
	cmd.Flags().BoolVar(&args.options.Contributions, "contributions", false, "measure how much each selected source helps, at about half a fit for each")
	cmd.Flags().BoolVar(&args.mpi, "mpi", false, "under mpirun or srun: rank i mod size has dataset i, and no rows are sent")
	cmd.Flags().BoolVar(&args.json, "json", false, "print the summary as JSON")
	cmd.Flags().BoolVarP(&args.quiet, "quiet", "q", false, "print no progress, and no summary without --json")
	cmd.Flags().StringVar(&args.truth, "truth", "", "score the fit against this `FILE` from 'kindred simulate'")
	return cmd
}

// checkOptions refuses the flags that the method, the norm or a cluster has no use for.
func (a *fitArgs) checkOptions() error {
	method := cmp.Or(a.options.Method, core.MethodTN)
	_, refused := problem.Restrict(a.options, method)
	flagOf := map[string]string{
		"Tau": "--tau", "LambdaQ": "--lambda-q", "Refine": "--refine " + string(a.options.Refine), "Dense": "--dense", "ValidateAllRows": "--validate all",
		"Contributions": "--contributions",
	}
	if a.options.Dense && problem.CanBlend(method) && slices.ContainsFunc(refused, func(r problem.Refusal) bool { return r.Option == "Dense" }) {
		return fmt.Errorf("--dense is for the blend, and does not go with %s", flagOf["Refine"])
	}
	var flags []string
	for _, r := range refused {
		flags = append(flags, flagOf[r.Option])
	}
	if len(a.spec.SourceLambdaQ) > 0 && !problem.HasLambdaQ(method) {
		flags = append(flags, "--source-lambda-q")
	}
	if a.options.Use != nil && method == core.MethodTarget {
		flags = append(flags, "--use")
	}
	if flags != nil {
		return fmt.Errorf("--method %s does not take %s", method, listOf(flags))
	}
	if a.mpi && a.options.Solver == core.SolverADMM {
		return errors.New("--mpi does not go with --solver admm: it needs all rows in one process")
	}
	return a.checkNorm()
}

func (a *fitArgs) run(cmd *cobra.Command, _ []string) error {
	if a.mpi {
		return a.runRank(cmd)
	}
	return a.fit(cmd)
}

func (a *fitArgs) fit(cmd *cobra.Command) error {
	if err := atomicfile.Check(a.output); err != nil {
		return err
	}
	data, options, err := a.read(cmd)
	if err != nil {
		return err
	}
	truth, err := a.readTruth(data)
	if err != nil {
		return err
	}
	m, err := data.Fit(cmd.Context(), options)
	if err != nil {
		return err
	}
	warnings := m.Warnings
	if m.Validation == nil {
		warnings = slices.Concat(warnings, idleFlags(cmd, "no rows were held out", "folds"))
	}
	warn(cmd, warnings...)
	if err := m.Save(cmd.Context(), a.output); err != nil {
		return err
	}
	return a.summarize(cmd.OutOrStdout(), m, truth, slices.Concat(data.Warnings, warnings))
}

// readTruth returns nil without --truth.
func (a *fitArgs) readTruth(data *study.Data) (*simulate.Truth, error) {
	options, err := data.Options(core.Options{})
	if err != nil || a.truth == "" {
		return nil, err
	}
	target, sources := data.Datasets()
	return simulate.ReadTruth(a.truth, target, sources, len(options.Classes))
}

// summarize is Model.WriteSummary with what only the command has: JSON, and a simulation's truth.
func (a *fitArgs) summarize(w io.Writer, fitted *study.Model, truth *simulate.Truth, warnings []string) error {
	switch m, err := model.Of(fitted.Model); {
	case err != nil:
		return err
	case a.json:
		return summary.WriteJSON(w, m, truth, warnings)
	case a.quiet:
		return nil
	default:
		return summary.Write(w, m, truth)
	}
}

// runRank is this process's part in a fit under MPI. Rank 0 leads it, and reports for all.
func (a *fitArgs) runRank(cmd *cobra.Command) error {
	link, err := mpi.Join()
	if err != nil {
		return err
	}
	if link.Rank() != 0 {
		signal.Reset(os.Interrupt, syscall.SIGTERM, syscall.SIGHUP) // it has nothing to tidy up, and nothing to add to rank 0's message
		return cluster.Serve(cmd.Context(), link, a.spec.Threads, memory.LimitGarbage)
	}
	if a.spec.Threads > 0 { // the fit's pool is wider than this, since most of it waits for other ranks
		runtime.GOMAXPROCS(a.spec.Threads)
	}
	leader, ctx := cluster.NewLeader(cmd.Context(), link, a.spec.Threads)
	a.leader = leader
	cmd.SetContext(ctx)
	_, err = leader.Close(a.fit(cmd))
	return err
}
