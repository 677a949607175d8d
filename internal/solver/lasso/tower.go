package lasso

import "github.com/kindred/kindred/internal/sys/matrix"

// towerLoss is the rowLosses of several sparse datasets. It reads and moves a block in all of them at once,
// with the results that their own methods would give.
type towerLoss struct {
	tower            *matrix.Tower
	parts            []*rowLoss
	residual, weight []float64 // of which the parts' are slices

	columns       []matrix.TowerColumn // of the working set
	first, second []float64            // scratch, for each part
}

// newTowerLoss returns nil unless there are several losses, and all read sparse rows.
func (s *solver) newTowerLoss(losses []quadratic) *towerLoss {
	const fewest = 4
	if len(losses) < fewest {
		return nil
	}
	t, rows := &towerLoss{first: make([]float64, len(losses)), second: make([]float64, len(losses))}, 0
	var matrices []matrix.Matrix
	for _, loss := range losses {
		r, ok := loss.(*rowLoss)
		if !ok {
			return nil
		}
		t.parts, matrices, rows = append(t.parts, r), append(matrices, r.data.X), rows+len(r.weight)
	}
	if t.tower = s.tower.Load(); !t.tower.Has(matrices) {
		if t.tower = matrix.NewTower(matrices); t.tower == nil {
			return nil
		}
		s.tower.Store(t.tower)
	}
	t.residual, t.weight = make([]float64, 0, rows), make([]float64, 0, rows)
	for _, r := range t.parts {
		at := len(t.weight)
		t.residual, t.weight = append(t.residual, r.residual...), append(t.weight, r.weight...)
		r.residual, r.weight, r.stacked = t.residual[at:], t.weight[at:], true
	}
	return t
}

// has reports whether t, which may be nil, serves block i.
func (t *towerLoss) has(i int) bool { return t != nil && t.columns[i] != nil }

// measure must come before the other methods, after each expansion.
func (t *towerLoss) measure(i int) {
	if t.parts[0].curve[i] != unmeasured {
		return
	}
	t.columns[i].Moments(t.first, t.second, t.weight)
	for k, r := range t.parts {
		r.setMoments(i, t.first[k], t.second[k])
	}
}

func (t *towerLoss) negGrads(dst []float64, i int) {
	t.columns[i].Dots(dst, t.residual)
	for k, r := range t.parts {
		dst[k] = r.centred(i, dst[k])
	}
}

func (t *towerLoss) move(i int, deltas []float64) {
	t.columns[i].SubWeightedFrom(t.residual, deltas, t.weight)
	for k, r := range t.parts {
		r.moveSum(i, deltas[k])
	}
}

// readBlock sets w.negGrad to block i's negative gradients.
func (w *work) readBlock(i int) {
	if w.tower.has(i) {
		w.tower.negGrads(w.negGrad, i)
		return
	}
	for k, loss := range w.losses {
		w.negGrad[k] = loss.negGrad(i)
	}
}

// moveBlock adds the deltas, of which count are not zero, to block i in the losses.
func (w *work) moveBlock(i int, deltas []float64, count int) {
	const few = 5 // a move in one dataset takes about as long as that many datasets' part of a move in the tower
	if w.tower.has(i) && few*count > w.m {
		w.tower.move(i, deltas)
		return
	}
	for k, delta := range deltas {
		if delta != 0 {
			w.losses[k].move(i, delta)
		}
	}
}
