package prepare

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/cluster/rounds"
	"github.com/kindred/kindred/internal/input/datafile"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/sys/parallel"
)

func init() {
	problem.Travels(errand{}, openFile{}, header{}, readFile{}, contents{}, conform{}, conformed{})
}

// errand is a call about one of a rank's files. Its body is openFile, readFile and conform, in
// that order, and from then on a problem.Request.
type errand struct {
	File int
	Body any
}

type openFile struct {
	Path string
	Spec Spec
}

type header struct {
	Path       string
	Columns    []string
	Index      []string
	Positional bool
	Workbook   bool
	LIBSVM     bool
	Base       datafile.Base
	Doubts     map[int]string
}

type readFile struct {
	Name      string
	Features  []string
	Selection datafile.Selection
}

type contents struct {
	Width   int
	Shape   []int
	Sparse  bool
	Classes datafile.Column // one entry for each class of a binomial response

	RowNumbers []string
}

// conform gives a file what had to be settled among all of them.
type conform struct {
	Width   int
	Shape   core.Shape
	Classes []string
}

type conformed struct {
	Rows     int
	Warnings []string
}

// holder has the files of one rank.
type holder struct {
	pool   *parallel.Pool
	budget *datafile.Budget
	files  sync.Map // from errand.File to *held
}

// held is a file, as the target of a study of its own.
type held struct {
	Study
	file *datafile.File
	host *problem.Host
}

func newHolder(threads int) *holder {
	return &holder{pool: parallel.NewPool(threads), budget: datafile.NewBudget(0, threads)}
}

// Serve is the whole work of a rank other than 0: it reads the files that a Cluster
// gives it, and answers the fit's questions about them. It calls loaded once, between the two.
func Serve(ctx context.Context, link rounds.Link, threads int, loaded func()) error {
	h := newHolder(threads)
	defer h.close()
	var once sync.Once
	return rounds.Serve(ctx, link, h.pool, func(ctx context.Context, call any) (any, error) {
		if _, fitting := call.(errand).Body.(problem.Request); fitting {
			once.Do(loaded)
		}
		return h.handle(ctx, call)
	})
}

func (h *holder) held(file int) *held {
	f, found := h.files.Load(file)
	if !found {
		f, _ = h.files.LoadOrStore(file, &held{Study: Study{isSource: file > 0}})
	}
	return f.(*held)
}

// close closes the files that were opened and never read.
func (h *holder) close() {
	for _, f := range h.files.Range {
		if file := f.(*held).file; file != nil {
			file.Close()
		}
	}
}

func (h *holder) handle(ctx context.Context, call any) (_ any, err error) {
	e := call.(errand)
	f := h.held(e.File)
	switch body := e.Body.(type) {
	case openFile:
		f.spec = body.Spec
		if f.file, err = open(ctx, body.Path, f.spec.options(f.spec.Response), h.budget); err != nil {
			return nil, err
		}
		return header{f.file.Path, f.file.Columns, f.file.Index, f.file.Positional, f.file.Workbook, f.file.LIBSVM, f.file.Base, f.file.Doubts}, nil
	case readFile:
		return f.read(ctx, body)
	case conform:
		return f.conform(body, h.pool)
	}
	answer, err := f.host.Serve(ctx, e.Body.(problem.Request))
	return answer, f.Explain(err)
}

func (f *held) read(ctx context.Context, r readFile) (c contents, err error) {
	f.Features = r.Features
	p, err := f.readPart(ctx, f.file, r.Selection, r.Name)
	f.file.Close()
	if f.file = nil; err != nil {
		return c, err
	}
	if !f.spec.Missing.refuses() && !slices.ContainsFunc(p.gaps.inRow, f.spec.Missing.keeps) {
		return c, p.fault(-1, "", errors.New("every row has a missing value"))
	}
	if err := f.keepRows([]*part{p}); err != nil {
		return c, err
	}
	c = contents{Width: p.Width, Shape: p.Shape, Sparse: p.Sparse, RowNumbers: p.rowNumbers}
	if f.spec.Family != glm.Binomial {
		return c, nil
	}
	classes := findClasses(f.parts[0])
	if err := checkTwoAtMost(classes); err != nil { // or the list could be the whole response
		return c, err
	}
	slices.SortFunc(classes, compareClasses) // their order would tell the first row's
	c.Classes.Name = p.column(responseFlag).Name
	for _, class := range classes {
		c.Classes.Values, c.Classes.Text = append(c.Classes.Values, class.value), append(c.Classes.Text, class.label)
	}
	return c, nil
}

func (f *held) conform(to conform, pool *parallel.Pool) (c conformed, err error) {
	p := f.parts[0]
	if p.Sparse {
		p.Resize(to.Width)
	}
	if f.spec.Missing == MissingMean {
		if err := f.fillFirst(); err != nil {
			return c, err
		}
		if p.filledCells > 0 {
			last := &f.Warnings[len(f.Warnings)-1]
			*last = fmt.Sprintf("%s: %s", p.Path, *last)
		}
	}
	if to.Classes != nil {
		if err := p.codeAs(to.Classes); err != nil {
			return c, err
		}
	}
	if f.Target, err = p.dataset(); err != nil {
		return c, err
	}
	least := core.Options{Family: f.spec.Family, Lambda: core.Fixed(0)} // only rank 0 knows the options
	if err := makeRoom(workingBytes([]core.Dataset{f.Target}, to.Shape, least), datafile.MemoryLimit()); err != nil {
		return c, err
	}
	f.host = problem.NewHost(p.located(f.Target), to.Shape, pool)
	return conformed{p.Rows(), f.Warnings}, nil
}
