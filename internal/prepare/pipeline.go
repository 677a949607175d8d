package prepare

import (
	"cmp"
	"context"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/input/tabular"
	"github.com/kindred/kindred/internal/sys/setting"
)

// A step has three parts, any of which may be nil. Each dataset is summarized where its rows are. The summaries
// alone settle what all must share, in the Plan. That is then applied to the rows. So datasets need not be in one process.
type step struct {
	summarize func(*Site, *part, *Summary) error
	agree     func(*agreement, []*Summary) error
	apply     func(*Site) error

	// repeat applies the step to new rows, whose plan is a model's.
	repeat func(*newRows) error
}

var steps = []step{
	{summarizeHeader, (*agreement).chooseColumns, (*Site).readFiles, (*newRows).readFile},
	{summarizeWidth, (*agreement).matchWidths, (*Site).widen, (*newRows).matchPlaces},
	{apply: (*Site).findGroups, repeat: (*newRows).keepTarget},
	{summarizeAbsent, (*agreement).dropAbsent, (*Site).dropAbsent, nil},
	{apply: (*Site).keepRows, repeat: (*newRows).keepRows},
	{summarizeLevels, (*agreement).chooseLevels, (*Site).expandFactors, (*newRows).expandFactors},
	{apply: (*Site).fillMeans, repeat: (*newRows).fillMeans},
	{summarizeLabels, (*agreement).chooseLabels, (*Site).codeLabels, (*newRows).codeLabels},
	{summarize: summarizeDataset},
}

// Summary describes a dataset, or before its groups are found a file, without giving any row. Each step sets only its own fields.
type Summary struct {
	Name, Path string
	File       int // the place of its file among the spec's, or its own among the groups
	Header     tabular.Header

	Width      int
	Shape      core.Shape
	OpenEnded  bool
	RowNumbers []string // the features that look like them

	Lacks  []string // the features and categorical columns for which it has no value
	Absent []int    // the same, as places among the features

	Tallies     []Tally // of the categorical columns, or of the classes or events
	Proportions bool    // the response has those, and no classes

	part    *part // has no rows if they are in another process
	dataset core.Dataset
}

// Plan is what the steps so far have agreed on. In the end all that matters of it is in the Schema.
type Plan struct {
	Schema               // its Features are nil while they have only their places
	Categorical []string // those of the Spec that are used
	Width       int      // the number of other features
	Skip        []int    // the features that were read, and then dropped
}

// work is what a Site and the agreement each have.
type work struct {
	Plan
	Notes
	ctx        context.Context
	spec       Spec
	budget     *tabular.Budget
	selections []Selection // what to read from each file, until that has been done
}

// agreement makes the plan.
type agreement struct{ work }

// Request has a Site apply the steps before one, and summarize its datasets for that one.
type Request struct {
	File       int // as in a Summary, of the site's first file
	Step       int
	Plan       Plan
	Selections []Selection // of the site's files

	Spec  Spec    // has only the site's files, and is only in its first request
	Apart bool    // there are other sites
	Share *Shared // if not nil, it stands for all steps
}

// Reply answers a Request.
type Reply struct {
	Summaries []*Summary
	Warnings  []string
}

// Site prepares the files that are read together: all of a study's, or in a cluster one.
type Site struct {
	// Prepared is nil until the last step, and then has the site's datasets.
	Prepared *Datasets

	work
	apart   bool
	applied int     // steps
	files   []*part // until their rows have gone to their datasets
	parts   []*part // the files, and then the datasets
}

// NewSite returns a site that has had no request yet. It must be closed.
func NewSite(budget *tabular.Budget) *Site { return &Site{work: work{budget: budget}} }

// Answer takes the site as far as the request says.
func (s *Site) Answer(ctx context.Context, r Request) (reply Reply, err error) {
	s.ctx, s.Plan, s.selections, s.Notes = ctx, r.Plan, r.Selections, Notes{}
	if r.Share != nil {
		s.Prepared, err = r.Share.read(ctx, r.Spec)
		return reply, err
	}
	if r.Step == 0 {
		s.spec, s.apart = r.Spec, r.Apart
		err = s.openFiles(r.File)
	}
	for ; err == nil && s.applied < r.Step; s.applied++ {
		err = steps[s.applied].apply(s)
	}
	for k := 0; err == nil && k < len(s.parts); k++ {
		p := s.parts[k]
		reply.Summaries = append(reply.Summaries, &Summary{Name: p.name, Path: p.Path, File: p.place, part: p})
		err = steps[r.Step].summarize(s, p, reply.Summaries[k])
	}
	if err == nil && r.Step == len(steps)-1 {
		s.Prepared = newDatasets(s.spec, s.Schema, reply.Summaries)
	}
	reply.Warnings = s.Warnings
	return reply, err
}

// Read reads the files of a fit, in parallel.
func Read(ctx context.Context, spec Spec) (*Datasets, error) {
	if err := spec.Check(); err != nil {
		return nil, err
	}
	a, _ := newAgreement(ctx, spec)
	site := NewSite(a.budget)
	defer site.Close()
	return a.lead([]Request{{Spec: a.spec}}, func(requests []Request) ([]Reply, error) {
		reply, err := site.Answer(ctx, requests[0])
		return []Reply{reply}, err
	})
}

// newAgreement also returns the places of the spec's files that it uses.
func newAgreement(ctx context.Context, spec Spec) (a *agreement, files []int) {
	a = &agreement{work{ctx: ctx, budget: tabular.NewBudget(0, spec.Threads)}}
	a.spec, files = a.distinct(spec)
	a.Family, a.HasOffset, a.Categorical = spec.Family, spec.Offset != "", spec.Categorical
	a.Preprocessing = Preprocessing{Missing: spec.Missing, Duplicates: spec.DuplicateFeatures}
	a.Preprocessing.NA, _ = spec.spellings()
	return a, files
}

// lead takes the sites through the steps, given the first request to each.
func (a *agreement) lead(requests []Request, ask func([]Request) ([]Reply, error)) (*Datasets, error) {
	var summaries []*Summary
	for at, step := range steps {
		if step.summarize == nil {
			continue
		}
		for k := range requests {
			requests[k].Step, requests[k].Plan = at, a.Plan
		}
		replies, err := ask(requests)
		if err != nil {
			return nil, err
		}
		summaries, a.selections = nil, nil
		for _, reply := range replies {
			summaries, a.Warnings = append(summaries, reply.Summaries...), append(a.Warnings, reply.Warnings...)
		}
		for _, s := range summaries {
			s.part = cmp.Or(s.part, standIn(s.Name, s.Path, s.File))
		}
		if step.agree != nil {
			if err := step.agree(a, summaries); err != nil {
				return nil, err
			}
		}
		for k, reply := range replies {
			own := min(len(reply.Summaries), len(a.selections))
			requests[k], a.selections = Request{File: requests[k].File, Selections: a.selections[:own]}, a.selections[own:]
		}
	}
	return a.finish(summaries)
}

func summarizeDataset(_ *Site, p *part, s *Summary) (err error) {
	s.Lacks, s.Absent = p.lacks, p.absent
	s.dataset, err = p.dataset()
	return err
}

// finish records what only the prepared datasets show, and returns them.
func (a *agreement) finish(summaries []*Summary) (*Datasets, error) {
	r, target := &a.Preprocessing, summaries[0].part
	for _, role := range Roles {
		*role.In(r) = target.column(role.Name).Name
	}
	for _, s := range summaries[1:] {
		r.Matching.noteLacks(s.Name, s.Lacks)
	}
	r.Fill = target.means
	d := newDatasets(a.spec, a.Schema, summaries)
	d.Notes = a.Notes
	return d, d.assignByName()
}

// Notes collects what the user should know about how the files were read.
type Notes struct {
	Warnings []string

	// AnyWorkbook says that some file was a workbook. Only the caller can tell whether Reading.Sheet
	// had no effect, since it may serve both the datasets and a test file.
	AnyWorkbook bool
}

func (w *Notes) warn(format string, args ...any) {
	w.Warnings = append(w.Warnings, setting.Sprintf(format, args...))
}

// warnLone tells of the labels in a column that only one row has.
func (w *Notes) warnLone(column string, labels []string) {
	if len(labels) > 0 {
		w.warn("in column %q, only one row has %s: check the spelling", column, quoteList(labels))
	}
}
