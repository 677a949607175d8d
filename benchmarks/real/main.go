// Real measures test loss and time on real data, and prints Markdown tables.
//
//	go run ./benchmarks/real [--methods NAME,...] FOLDER [TABLE...]
//
// The tables are imdb-p1025, imdb-p17021, crime-gaussian, crime-poisson and air; the default is all.
// The folder holds:
//
//   - imdb/p1025 and imdb/p17021: GENRE.svm.gz and test/GENRE.svm.gz, with ratings and bags of words. The
//     reviews are from Maas, Daly, Pham, Huang, Ng and Potts (2011), and the genres from OMDb.
//   - crime: train.csv.gz and test.csv.gz, with state, log_violent_rate, murders, log_population and the
//     features. They are from Redmond's "Communities and Crime Unnormalized", doi:10.24432/C5PC8X.
//   - air: all_days.csv.gz, with city, date, next_aqi, polluted, and 24 hours of 6 pollutants. The hourly
//     readings are published by CnOpenData.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/kindred/kindred/benchmarks/internal/harness"
	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/model/compare"
)

func main() { os.Exit(harness.Status(run)) }

func run(ctx context.Context, args []string, out io.Writer) error {
	flags := flag.NewFlagSet("real", flag.ContinueOnError)
	names := flags.String("methods", "target,pool", "the `methods` to set beside the default, or all")
	fineTuned := flags.Bool("fine-tuned", false, "add each method's fine-tuned version")
	seed := flags.Uint64("seed", 0, "the seed of the folds used in tuning")
	if err := flags.Parse(args); err != nil {
		return err
	}
	if flags.NArg() == 0 {
		return errors.New("usage: real [flags] FOLDER [TABLE...]")
	}
	methods := core.Methods()
	if *names != "all" {
		methods = nil
		for name := range strings.FieldsSeq(strings.ReplaceAll(*names, ",", " ")) {
			if methods = append(methods, core.Method(name)); !slices.Contains(core.Methods(), core.Method(name)) {
				return fmt.Errorf("unknown method %q: the methods are %v", name, core.Methods())
			}
		}
	}
	chosen, err := harness.Choose(tables, flags.Args()[1:])
	if err != nil {
		return err
	}
	for _, t := range chosen {
		arms := slices.DeleteFunc(compare.Arms(core.Options{Family: t.family, Seed: *seed}, methods), func(a compare.Arm) bool {
			return a.Options.Refine == core.RefineFineTune && !*fineTuned
		})
		comparisons, err := t.measure(ctx, flags.Arg(0), arms)
		if err != nil {
			return err
		}
		if _, err := io.WriteString(out, t.markdown(comparisons)); err != nil {
			return err
		}
	}
	return nil
}
