package transfer

import (
	"context"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/problem/matrix"
)

// A source's rows may be in another process, so this package reads them only to answer the
// questions here. docs/clusters.md lists the answers, as what leaves a site.

func init() {
	problem.Travels(noiseQuestion{}, largestLambdaQuestion{}, usedRowsQuestion{}, marginalsQuestion{}, lossQuestion{},
		levelQuestion{}, level{}, verdictQuestion{}, verdict{}, foldsQuestion{}, batchesQuestion{}, batchesAnswer{})
}

// ask returns the answer about d, which has type A. After a failure it is zero, and the engine stops.
func ask[A any](e *engine, d *problem.Data, q problem.Question) A {
	if d.Remote == nil {
		answer, _ := q.Answer(e.ctx, &problem.Host{Study: e.Study, Solver: e.solver}, d) // only sending them can fail
		return answer.(A)
	}
	answer, err := problem.AskRemote[A](d, q)
	if err != nil {
		e.stop(err)
	}
	return answer
}

// engineAt returns as much of an engine as answers need.
func engineAt(h *problem.Host) *engine { return &engine{Study: h.Study, solver: h.Solver} }

type noiseQuestion struct{}

func (noiseQuestion) Answer(_ context.Context, h *problem.Host, d *problem.Data) (any, error) {
	return engineAt(h).noiseOf(d), nil
}

type largestLambdaQuestion struct{}

func (largestLambdaQuestion) Answer(_ context.Context, h *problem.Host, d *problem.Data) (any, error) {
	return engineAt(h).largestLambda(d), nil
}

type usedRowsQuestion struct{}

func (usedRowsQuestion) Answer(_ context.Context, _ *problem.Host, d *problem.Data) (any, error) {
	return len(usedRows(d)), nil
}

// marginalsQuestion asks for Xᵀy/n, about the model without features.
type marginalsQuestion struct{}

func (marginalsQuestion) Answer(_ context.Context, _ *problem.Host, d *problem.Data) (any, error) {
	residual, _ := nullResiduals(d)
	return pullOf(d, residual), nil
}

type lossQuestion struct{ Fit problem.Fit }

func (q lossQuestion) Answer(_ context.Context, _ *problem.Host, d *problem.Data) (any, error) {
	return d.Loss(d.Predict(q.Fit)), nil
}

type levelQuestion struct{ Coef matrix.Vector }

func (q levelQuestion) Answer(_ context.Context, h *problem.Host, d *problem.Data) (any, error) {
	return engineAt(h).level(d, q.Coef), nil
}

// verdictQuestion asks how well coefficients from other data do.
type verdictQuestion struct {
	Coef     matrix.Vector
	LossOnly bool
}

type verdict struct {
	Loss    core.Loss
	Harmful bool // they clearly point the wrong way, or lose to the model without features
}

func (q verdictQuestion) Answer(_ context.Context, _ *problem.Host, d *problem.Data) (any, error) {
	s := scoreOn(d, q.Coef)
	return verdict{s.summary(), !q.LossOnly && (alignment(q.Coef, d) < -clearly || scoreOn(d, matrix.Vector{}).evidence(s) > clearly)}, nil
}

// foldsQuestion deals the rows into parts, and asks for the dataset without each of the first few.
type foldsQuestion struct{ Parts, Count int }

func (q foldsQuestion) Answer(_ context.Context, h *problem.Host, d *problem.Data) (any, error) {
	var trains []*problem.Data
	for _, f := range holdOut(d, deal(d, q.Parts, engineAt(h).stream(allRowsStream)), q.Count) {
		f.train.Held = f.held
		trains = append(trains, f.train)
	}
	return trains, nil
}

// batchesQuestion asks one of those folds for a fit's score on the rows that it holds out.
type batchesQuestion struct{ Fit problem.Fit }

type batchesAnswer struct{ Deviance, Weight []float64 }

func (q batchesQuestion) Answer(_ context.Context, _ *problem.Host, d *problem.Data) (any, error) {
	s := scoreInBatches(d.Whole(), d.Held, q.Fit)
	return batchesAnswer{s.deviance, s.weight}, nil
}
