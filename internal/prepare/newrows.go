package prepare

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/input/celltext"
	"github.com/kindred/kindred/internal/input/datafile"
	"github.com/kindred/kindred/internal/input/format/frame"
	"github.com/kindred/kindred/internal/input/stream"
	"github.com/kindred/kindred/internal/input/tabular"
	"github.com/kindred/kindred/internal/sys/families"
	"github.com/kindred/kindred/internal/sys/setting"
	"github.com/kindred/kindred/internal/sys/valid"
)

// Query says where new rows are. Settings that are left empty are those of the fit.
type Query struct {
	Path string
	Columns
	ID string // a column whose text is carried through, or empty
	Reading

	// SamplesOfFit says that the table of samples was given for the fit's files, and not for this one.
	SamplesOfFit bool
}

// Rows are new rows, ready to be predicted or scored.
type Rows struct {
	core.Dataset
	Locate func(*core.DataError) error // as in an Origin

	// LeftOut lists the rows with missing values, whose predictions mean nothing. Test rows have none.
	LeftOut []int

	// ID is the column that Query.ID names; its Text is nil if there is none.
	ID tabular.Column

	Notes
}

// newRows is a site of one file, whose plan is a model's schema.
type newRows struct {
	Site
	Query
	need    Need
	skipped []int // as in Matching
	unused  []int // the plain features among Schema.Unused
	base    tabular.Base
	byPlace bool // the file's features have no names
	leftOut []int
}

// ReadRows reads a file as the fit read its own, for a prediction.
func (m Schema) ReadRows(ctx context.Context, q Query) (*Rows, error) {
	return m.repeat(ctx, q, ToPredict)
}

// repeat takes new rows through the steps. They must have the columns whose need is at most that.
func (m Schema) repeat(ctx context.Context, q Query, need Need) (*Rows, error) {
	na, _ := q.spellings()
	r := &m.Preprocessing
	q.Missing, q.DuplicateFeatures, r.NA = cmp.Or(q.Missing, r.Missing), cmp.Or(q.DuplicateFeatures, r.Duplicates), slices.Concat(na, r.NA)
	n := &newRows{Query: q, need: need}
	n.work = work{Plan: Plan{Schema: m}, ctx: ctx, spec: Spec{Reading: q.Reading, Ignore: r.NotSamples}, budget: tabular.NewBudget(0, q.Threads)}
	if r.Matching != nil {
		n.skipped = r.Matching.Skipped
	}
	p := &part{name: q.Path, uses: n.uses()}
	n.files, n.parts = []*part{p}, []*part{p}
	defer n.Close()
	err := n.check()
	for _, step := range steps {
		if err == nil && step.repeat != nil {
			err = step.repeat(n)
		}
	}
	if err != nil {
		return nil, err
	}
	p.name = ""
	d, err := p.dataset()
	return &Rows{d, p.explain, n.leftOut, p.column(id), n.Notes}, err
}

func (n *newRows) check() error {
	switch {
	case n.Offset != "" && families.Of(n.Family).HasClasses:
		return errMultinomialOffset
	case n.Offset != "" && n.need == ToScore && !n.HasOffset:
		return errors.New("the rows have an offset, but the model was fitted without one")
	case n.Event != "" && !families.Of(n.Family).HasEvents:
		return setting.Errorf("{event} is for a cox model, and this one is %s", n.Family)
	case n.Path == stream.Stdin && n.Samples == stream.Stdin:
		return errStdinSamples
	}
	return n.Check()
}

// uses lists the columns that the query names or else the fit did, and the categorical ones.
func (n *newRows) uses() []use {
	columns, usual := n.Columns, Columns{Response: "y"} // the latter serve a model that a Go program made
	if n.HasOffset {
		usual.Offset = "offset"
	}
	if families.Of(n.Family).HasEvents {
		usual.Event = "event"
	}
	for _, r := range Roles {
		*r.In(&columns) = cmp.Or(*r.In(&columns), *r.In(&n.Preprocessing), *r.In(&usual))
	}
	uses := where(columns.uses(n.Family, nil), func(u use) bool { return n.need == ToScore || u.Need == ToPredict })
	for at, u := range uses {
		uses[at].optional = u.Need > n.need && (u.Name != group || n.Group == "")
	}
	if n.ID != "" {
		uses = append(uses, use{Role: Role{Name: id, Kind: verbatim}, column: n.ID})
	}
	unusedBefore := func(j int) int {
		count, _ := slices.BinarySearch(n.Unused, j)
		return count
	}
	for _, t := range n.factorTerms() {
		unused := unusedBefore(t.End)-unusedBefore(t.Start) == t.End-t.Start
		uses = append(uses, use{Role: Role{Name: categorical, Kind: Codes}, column: t.Column, ofModel: true, unused: unused})
	}
	n.unused = n.Unused[:unusedBefore(len(n.PlainFeatures()))]
	return uses
}

// open opens the file, whose header is known by the first column that must be there.
func (n *newRows) open(p *part, features []string) error {
	if err := n.nameFrame(features); err != nil {
		return err
	}
	options, err := n.options(n.Reading, p.uses)
	if err != nil {
		return err
	}
	if p.samples = options.Samples; p.samples != nil {
		p.samples.Borrowed = n.SamplesOfFit
	}
	options.KeepRowNames = n.ID == tabular.RowNames
	needed := columnsOf(where(p.uses, func(u use) bool { return !u.optional && !u.unused && u.Name != id }))
	if used := except(len(features), n.unused); len(used) > 0 {
		needed = features[used[0]:]
	}
	open := open
	if needed == nil {
		needed, open = n.Features, datafile.Open
	}
	options.Expect = needed[0]
	p.opened, err = open(n.ctx, n.Path, options, n.budget)
	return err
}

// nameFrame takes the features of a table in memory as the model's own, if they have no names.
func (n *newRows) nameFrame(features []string) error {
	f := n.Frames[n.Path]
	if f == nil || f.Names != nil || valid.IsNil(f.X) {
		return nil
	}
	switch _, width := f.X.Dims(); {
	case width == 0 || n.skipped != nil && width == len(features)+len(n.skipped): // as the fit's were, before it dropped some
	case width != len(features):
		return fmt.Errorf("%s: it has %d features, but the model has %d", n.Path, width, len(features))
	case n.Preprocessing.Named:
		named := *f
		named.Names, n.Frames = features, map[string]*frame.Frame{n.Path: &named}
	}
	return nil
}

// readFile reads the columns that have roles, and those that the model uses.
func (n *newRows) readFile() error {
	p, features, r := n.parts[0], n.PlainFeatures(), n.Preprocessing
	if err := n.open(p, features); err != nil {
		return err
	}
	file := p.opened
	n.AnyWorkbook, n.byPlace = file.Workbook, file.Positional
	c, err := newChooser(&file.Header, p.uses, soughtNames(columnsOf(p.uses), features, []string{r.Response}))
	if err != nil {
		return err
	}
	if err := c.takeFeatures(features, n.unused, "it is one of the model's features"); err != nil {
		return err
	}
	for _, j := range c.Absent {
		c.Columns.Unread = append(c.Columns.Unread, c.index.all(features[j])...)
	}
	if file.Positional && r.Named && n.skipped == nil && !slices.Equal(features, positionalNames(len(features))) {
		return c.faultf("its features have no names, so they cannot be matched with the model's; use CSV")
	}
	if file.LIBSVM {
		n.base = n.baseOf(&file.Header, n.IndexBase, r.usualBase())
		c.Columns.Base = n.base
	}
	if p.Table, err = file.Read(n.ctx, c.Columns); err != nil {
		return celltext.AdviseNA(err)
	}
	if file.NotSamples != nil && n.need == ToPredict && n.ID == "" {
		n.warn("%s: the fit ignored %s, for which there is no prediction; {id %s} shows the samples", file.Path, quoteList(file.NotSamples), tabular.RowNames)
	}
	if file.Base == tabular.ZeroBased && n.IndexBase == "" {
		n.warnUnrecordedBase(p)
	}
	n.selections = []Selection{c.Selection}
	return n.tidy(true, n.Schema)
}

// matchPlaces gives rows whose features have no names the model's features. Unless open-ended, they must be as wide as the fit's.
func (n *newRows) matchPlaces() error {
	p, width := n.parts[0], len(n.PlainFeatures())+len(n.skipped)
	if !n.byPlace {
		return nil
	}
	if p.OpenEnded {
		if unseen := p.Resize(width); unseen > 0 {
			advice := ""
			if n.base == tabular.ZeroBased {
				advice = setting.Sprintf("; if its indices start at 1 and not at 0, give {index-base 1}")
			}
			n.warn("%s: passed over %s with an index above %d, the largest that the fit saw%s", p.Path, count(unseen, "value"), width-1+n.base.First(), advice)
		}
	}
	if p.Width != width {
		return p.faultf("it has %s, but the model has %d%s", count(p.Width, "feature"), width, p.turnAdvice(width, n.Transpose))
	}
	if n.skipped != nil {
		p.Keep(except(width, n.skipped))
	}
	p.zero(except(p.Rows(), nil), n.unused)
	return p.checkShape(p.shape(), n.Shape, "the model")
}

// keepRows leaves out the test rows that a fit would. Rows to predict all stay, and such rows are only marked.
func (n *newRows) keepRows() error {
	p, missing := n.parts[0], n.Missing
	dropping := map[Need]string{ToPredict: "predict NA for", ToScore: "leave out"}[n.need]
	if err := cmp.Or(p.findGaps(n.Features), n.markNewLevels(p, dropping)); err != nil {
		return err
	}
	kept := p.rowsWhere(func(i int) bool { return missing.keeps(p.gaps.inRow[i]) })
	if n.need == ToScore {
		if err := missing.check(n.parts, missingAdvice(p)); err != nil {
			return err
		}
		if kept == nil {
			return p.faultf("every row of the target has a missing value")
		}
		n.leftOutOf(p, missing, len(kept))
		p.keep(kept)
		return nil
	}
	if len(kept) < p.Rows() {
		n.leftOut = except(p.Rows(), kept)
		n.warn("%s: the prediction is NA for %s with missing values", p.Path, count(len(n.leftOut), "row"))
	}
	for _, column := range where(p.Side, func(c tabular.Column) bool { return c.Text == nil }) {
		for _, i := range where(n.leftOut, func(i int) bool { return column.Values != nil && math.IsNaN(column.Values[i]) }) {
			column.Values[i] = 0
		}
	}
	return missing.check(n.parts, setting.Sprintf("use {missing drop} to predict NA for such rows"))
}
