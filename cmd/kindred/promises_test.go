package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var record = flag.String("record", "", "the absolute `path` of a released command, named for its commit, to add to testdata/releases")

// Each file in testdata/releases lists what a script could rely on in one release: its commands,
// its flags, and its JSON fields.
func TestReleasedFlagsAndFieldsStillExist(t *testing.T) {
	dir, err := filepath.Abs("testdata/releases")
	require.NoError(t, err)
	t.Chdir(t.TempDir())
	if *record != "" {
		recordRelease(t, dir)
	}
	offered := survey(t, func(line string) string { return succeed(t, line).stdout })
	releases, err := filepath.Glob(filepath.Join(dir, "*.txt"))
	require.NoError(t, err)
	require.NotEmpty(t, releases)
	for _, release := range releases {
		text, err := os.ReadFile(release)
		require.NoError(t, err)
		require.NotEmpty(t, text)
		for promise := range strings.Lines(string(text)) {
			promise = strings.TrimSpace(promise)
			assert.True(t, offered[promise], "%s has this, which is gone: %s", filepath.Base(release), promise)
		}
	}
}

// recordRelease writes the list and the models of the command given by -record, under the same name.
func recordRelease(t *testing.T, dir string) {
	released := func(line string) string {
		out, err := exec.CommandContext(t.Context(), *record, strings.Fields(line)...).Output()
		require.NoError(t, err, line)
		return string(out)
	}
	lines := slices.Sorted(maps.Keys(survey(t, released)))
	name := filepath.Join(dir, filepath.Base(*record))
	write(t, name+".txt", strings.Join(lines, "\n")+"\n")
	recordModels(t, name, released)
}

// promises is a set of lines, one for each thing that a command offers.
type promises map[string]bool

// survey finds the flags in the help of each subcommand, and the fields in the output of
// fits that between them use every optional one. The command returns a line's standard output.
func survey(t *testing.T, command func(line string) string) promises {
	p := promises{}
	_, listing, _ := strings.Cut(command("--help"), "Available Commands:\n")
	listing, _, _ = strings.Cut(listing, "\n\n")
	for line := range strings.Lines(listing) {
		name := strings.Fields(line)[0]
		p.addFlags(name, command(name+" --help"))
	}

	writeSurveyData(t)
	command("simulate ho-s --seed 1 -o . --features 30 --target-rows 40 --source-rows 40 --useful 1 --harmful 1")
	for _, fit := range surveyedFits {
		p.addJSON(t, "fit --json", command("fit --json --quiet -o "+fit.kind+".json "+fit.args))
		model, err := os.ReadFile(fit.kind + ".json")
		require.NoError(t, err)
		p.addJSON(t, "model file", string(model))
		p.addHeader(fit.kind+" coef", command("coef "+fit.kind+".json"))
	}
	for _, args := range []string{"binomial.json", "binomial.json --link", "cox.json", "cox.json --times 2", "multinomial.json", "matrix.json --id site"} {
		p.addHeader("predict "+args, command("predict "+args+" table.csv"))
	}
	methods := "tn,target,pool,transfusion,aggregate,detect,glmtrans,trans-lasso"
	p.addJSON(t, "compare --json", command("compare --json --quiet "+surveyedPlain+"--sheet idle --method "+methods))
	p.addJSON(t, "compare --json", command("compare --json --quiet --method target "+surveyedCox))
	p.addJSON(t, "compare --json", command("compare --json --quiet --method target "+surveyedClasses))
	return p
}

const (
	surveyedTable   = "table.csv --group site --target home --folds 2 "
	surveyedPlain   = surveyedTable + "--ignore class,count,kind,gappy,weight,offset "
	surveyedCox     = surveyedTable + "--ignore y,count,kind,gappy,offset --family cox --response weight --event class "
	surveyedClasses = surveyedTable + "--ignore y,class,count,gappy,weight,offset --family multinomial --response kind "
)

// surveyedFits has a fit for each kind of model.
var surveyedFits = []struct{ kind, args string }{
	{"gaussian", surveyedTable + "--ignore class,count --categorical kind --missing mean --weights weight --offset offset --intervals 0.9"},
	{"binomial", surveyedTable + "--ignore y,count,kind,gappy --response class --family binomial --intervals 0.9"},
	{"poisson", surveyedTable + "--ignore y,class,kind,gappy --response count --family poisson --intervals 0.9"},
	{"matrix", surveyedPlain + "--shape 2x2 --lambda 0.1 --lambda-q 0.1 --tau 1"},
	{"arrays", "target.npz source01.npz source02.npz --truth truth.json --folds 2"},
	{"wide", "wide.svm --lambda 0.01 --lambda-q 0 --tau 0"},
	{"cox", surveyedCox + "--ties breslow --intervals 0.9"},
	{"cox_matrix", surveyedCox + "--shape 2x2"},
	{"multinomial", surveyedClasses + "--lambda 0.01 --lambda-q 0.001 --tau inf --refine reweight"},
	{"multinomial_matrix", surveyedClasses + "--shape 2x2 --lambda 0.01"},
	{"codes", "ours.csv --family cox --response e --event status --folds 2"},
	{"grouped", surveyedTable + "--ignore class,kind,gappy,weight,offset --keep-together count --contributions --dense --tau inf"},
	{"ordered", surveyedTable + "--ignore class,count,kind,gappy,offset --time-order weight --use near --no-intercept --no-standardize " +
		"--penalty-factor a=0.5 --ridge 0.1 --solver admm --tol 1e-6 --dataset-weight near=2 --source-lambda-q near=0.1"},
	{"pooled", surveyedPlain + "--method pool --validate all"},
	{"proportions", surveyedTable + "--ignore y,class,count,kind,gappy --family binomial --response offset --weights weight"},
	{"matched", "ours.csv theirs.csv --match-features target --folds 2 --tau inf"},
	{"shared", "ours.csv theirs.csv --match-features shared --folds 2"},
	{"transposed", "genes.csv --transpose --samples samples.csv --duplicate-features mean --ignore title --folds 2"},
}

// addHeader adds the place of each column of a CSV table.
func (p promises) addHeader(source, text string) {
	header, _, _ := strings.Cut(text, "\n")
	for at, name := range strings.Split(header, ",") {
		p[fmt.Sprintf("%s: column %d is %s", source, at+1, name)] = true
	}
}

// flagLine matches a flag's shorthand, name and kind of value in the help.
var flagLine = regexp.MustCompile(`(?m)^  (?:(-\w), |    )(--[\w-]+) ?(\S*)`)

// addFlags gives each of a flag's choices a line of its own, so that a release may add more.
func (p promises) addFlags(command, help string) {
	_, flags, _ := strings.Cut(help, "\nFlags:\n")
	for _, match := range flagLine.FindAllStringSubmatch(flags, -1) {
		shorthand, name, kind := match[1], match[2], match[3]
		if shorthand != "" {
			p[fmt.Sprintf("%s: %s is %s", command, shorthand, name)] = true
		}
		for choice := range strings.SplitSeq(kind, "|") {
			p[strings.TrimSpace(fmt.Sprintf("%s: %s %s", command, name, choice))] = true
		}
	}
}

func (p promises) addJSON(t *testing.T, source, text string) {
	var value any
	require.NoError(t, json.Unmarshal([]byte(text), &value), source)
	p.addFields(source+": ", value)
}

// addFields adds the path and type of each value that is not null.
func (p promises) addFields(path string, value any) {
	switch value := value.(type) {
	case map[string]any:
		for name, field := range value {
			p.addFields(path+"."+name, field)
		}
	case []any:
		for _, item := range value[:min(len(value), 100)] {
			p.addFields(path+"[]", item)
		}
	case float64:
		p[path+" number"] = true
	case string, bool:
		p[fmt.Sprintf("%s %T", path, value)] = true
	}
}

// writeSurveyData writes a table with a column for each role, in which one source has no counts and is left out; a LIBSVM
// file so wide that its coefficients are saved as index and value; two tables whose features differ; and an expression matrix.
func writeSurveyData(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	table := []byte("site,y,class,count,kind,gappy,weight,offset,a,b,c,d\n")
	for i := range 120 {
		site := []string{"home", "near", "empty"}[i/40]
		a, gappy := rng.NormFloat64(), fmt.Sprint(rng.NormFloat64())
		y, class := a+rng.NormFloat64()/2, "no"
		if y > 0 {
			class = "yes"
		}
		count := max(0, int(y+2))
		if site == "empty" {
			count = 0
		}
		if i%20 == 0 {
			gappy = ""
		}
		table = fmt.Appendf(table, "%s,%g,%s,%d,%c,%s,%g,%g,%g,%g,%g,%g\n", site, y, class, count, 'p'+rng.IntN(3), gappy,
			1+rng.Float64(), rng.Float64()/10, a, rng.NormFloat64(), rng.NormFloat64(), rng.NormFloat64())
	}
	write(t, "table.csv", string(table))
	write(t, "wide.svm", "1 1:1\n2 1:2\n4 1:3 100001:1\n")

	for _, file := range [][2]string{{"ours.csv", "e"}, {"theirs.csv", "f"}} {
		table = []byte("y,a,status," + file[1] + "\n")
		for range 30 {
			a := rng.NormFloat64()
			table = fmt.Appendf(table, "%g,%g,%d,%g\n", a+rng.NormFloat64()/2, a, 1+rng.IntN(2), rng.ExpFloat64())
		}
		write(t, file[0], string(table))
	}
	write(t, "genes.csv", "gene,title,s1,s2,s3,s4,s5,s6\nA,first,1,2,3,4,5,6\nB,second,3,1,4,1,5,9\nB,third,2,7,1,8,2,8\n")
	write(t, "samples.csv", "sample,y\ns1,1.5\ns2,1.8\ns3,3.1\ns4,4.4\ns5,4.9\ns6,6.2\n")
}
