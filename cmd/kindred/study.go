package main

import (
	"cmp"
	"errors"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/cluster"
	"github.com/kindred/kindred/internal/input/lines"
	"github.com/kindred/kindred/internal/output/progress"
	"github.com/kindred/kindred/internal/sys/families"
	"github.com/kindred/kindred/internal/sys/memory"
	"github.com/kindred/kindred/study"
)

// studyArgs is the command line of any command that fits a study: its files, what
// their columns mean, and the options of the fit.
type studyArgs struct {
	paths   []string
	spec    study.Spec
	options core.Options
	quiet   bool
	mpi     bool
	leader  *cluster.Leader // with mpi, once this is rank 0
}

// onCluster is a target by which package study knows to let a cluster read the files.
type onCluster struct {
	study.Input
	*cluster.Leader
}

func (a *studyArgs) inputs() []study.Input {
	inputs := study.Files(a.paths...)
	if a.mpi && len(inputs) > 0 {
		inputs[0] = onCluster{inputs[0], a.leader}
	}
	return inputs
}

// register adds the flags to cmd, and makes its arguments the study's files.
func (a *studyArgs) register(cmd *cobra.Command) {
	cmd.Flags().SortFlags = false
	a.registerData(cmd.Flags())
	a.registerOptions(cmd.Flags())
	cmd.Args = func(_ *cobra.Command, paths []string) error {
		a.paths = paths
		return cmp.Or(a.spec.Check(a.inputs()...), a.checkFamily())
	}
}

func (a *studyArgs) registerData(flags *pflag.FlagSet) {
	spec := &a.spec
	flags.StringVar(&spec.Response, "response", "y", "the `COLUMN` to predict")
	flags.Var(family(&spec.Family),
		"family", "the response's distribution; cox is for survival times (default gaussian)")
	flags.StringVar(&spec.Event, "event", "", "for cox, the `COLUMN` that tells an event (1) from a censored time (0)")
	flags.Var(oneOf(&a.options.Ties, core.TiesEfron, core.TiesBreslow), "ties", "how cox treats events at one time (default efron)")
	flags.StringVar(&spec.Positive, "positive", "", "the `LABEL` of the binomial class whose probability is modelled, or of an event in --event")
	flags.StringVar(&spec.Group, "group", "", "the `COLUMN` that names each row's dataset, in a single table")
	flags.StringVar(&spec.Target, "target", "", "the target's `VALUE` in the --group column")
	flags.StringSliceVar(&spec.Ignore, "ignore", nil, "`COLUMNS` that are not features, separated by commas")
	flags.StringSliceVar(&spec.Categorical, "categorical", nil, "`COLUMNS` of text or codes to expand to indicators, separated by commas")
	flags.Var(oneOf(&spec.MatchFeatures, "all", "shared", "target"),
		"match-features", "if datasets' features differ: refuse, use those in every one, or use the target's (default all)")
	flags.StringVar(&spec.FeatureNames, "feature-names", "", "a `FILE` that names the features of files without a header, one on each line")
	flags.StringVar(&spec.Weights, "weights", "", "the `COLUMN` of row weights")
	flags.StringVar(&spec.Offset, "offset", "", "the `COLUMN` that is added to the linear predictor")
	flags.StringVar(&spec.KeepTogether, "keep-together", "", "hold out together the rows with one value in this `COLUMN`, such as a patient's visits")
	flags.StringVar(&spec.TimeOrder, "time-order", "", "train on earlier rows and test on later ones, by this `COLUMN` of numbers or dates")
	flags.Var(shape(&spec.Shape), "shape", "the features are a matrix in row-major order: fit a low-rank one (default: that of a 3-D X)")
	flags.Var(into(&spec.Samples, "FILE", func(path string) (string, error) {
		if spec.Samples != "" {
			spec.SourceSamples = append(spec.SourceSamples, path)
		}
		return cmp.Or(spec.Samples, path), nil
	}), "samples", samplesUsage+"; give it once, or once for each file")
	flags.BoolVar(&spec.NoCheck, "no-check", false, "report what the checks of the data find, but change nothing")
	registerReading(flags, &spec.Reading, "(default refuse)")
}

func (a *studyArgs) registerOptions(flags *pflag.FlagSet) {
	o := &a.options
	flags.StringSliceVar(&o.Use, "use", nil, "the only `SOURCES` that may take part, separated by commas")
	flags.Var(nonNegative.param(&o.Lambda), "lambda", "the penalty on coefficients (default: tuned)")
	flags.Var(nonNegativeOrInf.param(&o.LambdaQ), "lambda-q", "the penalty on a source's difference from the target (default: tuned)")
	flags.Var(nonNegativeOrInf.param(&o.Tau), "tau", "the distance below which a source is selected; inf keeps all (default: tuned)")
	flags.Var(oneOf(&o.Refine, core.RefineAuto, core.RefineNone, core.RefineFineTune, core.RefineReweight, core.RefineBlend),
		"refine", "the step after selection (default auto; none for most rivals, or if all three parameters are given)")
	flags.BoolVar(&o.Dense, "dense", false, "keep the blend unprojected, with a coefficient for every feature")
	flags.Var(into(&o.ValidateAllRows, "target|all", func(text string) (bool, error) {
		return text == "all", oneOf(new(string), "target", "all").Set(text)
	}), "validate", "the rows whose held-out loss chooses a pooled fit's lambda (default target)")
	flags.Var(oneOf(&o.Solver, core.SolverAuto, core.SolverADMM), "solver", "admm is the paper's kind of algorithm, which is slower (default auto)")
	flags.Var(positive.byName(&a.spec.DatasetWeights), "dataset-weight", "multiply the named datasets' losses (default 1)")
	flags.Var(nonNegativeOrInf.byName(&a.spec.SourceLambdaQ), "source-lambda-q", "replace --lambda-q for the named sources")
	flags.Var(nonNegative.byName(&a.spec.PenaltyFactors), "penalty-factor", "multiply the named features' penalties (default 1)")
	flags.Var(fraction.number(&o.Ridge), "ridge", "the elastic-net mix, 1 - alpha in glmnet's terms (default 0)")
	flags.BoolVar(&o.NoIntercept, "no-intercept", false, "fit no intercepts")
	flags.BoolVar(&o.NoStandardize, "no-standardize", false, "penalize coefficients in the data's own units")
	flags.Var(positiveFraction.number(&o.Tol), "tol", "the bound on the violation of optimality (default 1e-10, or 1e-8 for matrices)")
	flags.Var(atLeast(&o.MaxIter, 1), "max-iter", "the bound on iterations for one convex problem (default 100000)")
	flags.Var(atLeast(&o.Folds, 2), "folds", "the number of folds of the target (default 5)")
	flags.Uint64Var(&o.Seed, "seed", 0, "the seed `N` of the folds (default 0)")
}

const (
	asInFit      = "(default: as in the fit)"
	samplesUsage = "a table with a row for each sample, which has the columns that are not features"
)

// registerReading adds the flags that every command with data files has.
func registerReading(flags *pflag.FlagSet, reading *study.Reading, byDefault string) {
	if flags.Lookup("samples") == nil {
		flags.Var(into(&reading.Samples, "FILE", func(path string) (string, error) { return path, nil }), "samples", samplesUsage)
	}
	flags.StringVar(&reading.SampleID, "sample-id", "", "the `COLUMN` of --samples with the samples' names, or none to join by position (default: detected)")
	flags.BoolVar(&reading.Transpose, "transpose", false, "files have a row for each feature, and a column for each sample")
	flags.Var(oneOf(&reading.DuplicateFeatures, "mean", "sum", "first", "number"),
		"duplicate-features", "merge features that share a name, or number them and keep all "+byDefault)
	flags.Var(oneOf(&reading.Missing, "refuse", "drop", "mean"),
		"missing", "what to do about missing values "+byDefault)
	flags.Var(into(&reading.NA, "A,B", func(text string) (string, error) { return strings.TrimPrefix(reading.NA+","+text, ","), nil }),
		"na", "more spellings of a missing value, such as -999; not:NA keeps NA as a label")
	flags.Var(oneOf(&reading.Decimal, "point", "comma"), "decimal", "the decimal mark in CSV files (default: detected)")
	flags.Var(into(&reading.Encoding, "NAME", func(text string) (string, error) {
		_, err := lines.Encoding(text)
		return text, err
	}), "encoding", "the encoding of text files, such as windows-1251 or gbk (default: UTF-8 or UTF-16, or else a guess)")
	flags.Var(oneOf(&reading.IndexBase, "0", "1"),
		"index-base", "the first index in LIBSVM files whose comments do not state it (default 1, or a model's own)")
	flags.StringVar(&reading.Sheet, "sheet", "", "the `NAME` of the sheet in Excel workbooks; or write FILE.xlsx#NAME (default: the only one)")
	flags.Var(atLeast(&reading.Threads, 0), "threads", "the most threads to use (default: all cores)")
}

// checkFamily refuses the options that the family has no use for.
func (a *studyArgs) checkFamily() error {
	switch family := a.spec.Family; {
	case a.options.Ties != "" && !families.Of(family).HasEvents:
		return errors.New("--ties needs --family cox")
	case a.options.NoIntercept && families.Of(family).HasEvents:
		return errors.New("--no-intercept does not go with --family cox, which has a baseline hazard in place of an intercept")
	case a.options.Intervals != 0 && families.Of(family).HasClasses:
		return errors.New("--intervals does not go with --family multinomial")
	}
	return nil
}

// checkNorm refuses the flags that are for the ℓ1 norm, if --shape asks for the other.
func (a *studyArgs) checkNorm() error {
	if a.spec.Shape != (core.Shape{}) && (a.options.Intervals != 0 || a.options.Ridge != 0 || len(a.spec.PenaltyFactors) > 0) {
		return errors.New("--intervals, --ridge and --penalty-factor are for sparse fits, and do not go with --shape")
	}
	return nil
}

// read reads the study, reports its warnings, and returns the options with a meter of progress.
func (a *studyArgs) read(cmd *cobra.Command) (*study.Data, core.Options, error) {
	options := a.options
	data, err := study.Read(cmd.Context(), a.spec, a.inputs()...)
	if err != nil {
		return nil, options, err
	}
	if _, sources := data.Datasets(); len(sources) == 0 {
		data.Warnings = append(data.Warnings, idleFlags(cmd, "there is no source", "lambda-q", "tau")...)
	}
	if _, given := options.Lambda.Value(); given && options.ValidateAllRows {
		data.Warnings = append(data.Warnings, idleFlags(cmd, "--lambda is given", "validate")...)
	}
	warn(cmd, data.Warnings...)
	memory.LimitGarbage()
	if meter, ok := cmd.ErrOrStderr().(*progress.Meter); ok {
		options.Progress = meter.Report
	}
	return data, options, nil
}
