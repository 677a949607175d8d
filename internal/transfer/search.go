package transfer

import (
	"math"
	"slices"
)

const (
	// pathStep is the ratio of neighbouring λs. Held-out loss is flat over less.
	pathStep = math.Sqrt2

	// pathLength reaches 1e-6 of the largest λ, for data with almost no noise.
	pathLength = 40

	// patience is how many λs in a row may fail to improve on the best.
	patience = 2
)

// path tries falling λs from largest on, and returns the best.
func (t *tuner) path(largest float64, try func(lambda float64, from *cvResult) *cvResult) *cvResult {
	best := try(largest, nil)
	first, last, failures, least := best, best, 0, t.leastLambda()
	for step := 1; step < pathLength && failures < patience && largest > 0; step++ {
		lambda := largest * math.Pow(pathStep, -float64(step))
		if lambda < least {
			break
		}
		last = try(lambda, last)
		switch {
		case last.Mean() < best.Mean()-best.Tie():
			best, failures = last, 0
		case best == first && last.Mean() < first.Mean()+first.Tie() && step < pathLength/4:
			// Nothing has entered yet.
		case step > 2: // the first few features may do nothing without the next
			failures++
		}
	}
	return best
}

// logOffset is a setting's offset from where a search began, in powers of 2.
type logOffset struct{ lambda, lambdaQ float64 }

func (p logOffset) plus(q logOffset) logOffset {
	return logOffset{p.lambda + q.lambda, p.lambdaQ + q.lambdaQ}
}

// move is a step of a search, and the z-score of the gain in held-out loss that it must exceed.
type move struct {
	logOffset
	minZ float64
}

// Less penalty follows the target's rows more closely. That takes more evidence, because
// held-out rows resemble the rest of the target more than new rows will.
var (
	lambdaMoves  = []move{{logOffset{0.5, 0}, 1.5}, {logOffset{-0.5, 0}, 2.5}}
	lambdaQMoves = []move{{logOffset{0, 1}, 0.5}, {logOffset{0, -1}, 1.5}}
)

// maxPolls lets a search go a millionfold from its start.
const maxPolls = 50

// improve searches over the parameters that are not fixed.
func (t *tuner) improve(start *cvResult, try func(s setting, from *cvResult) *cvResult) *cvResult {
	var moves []move
	if t.tunesLambdaQ(start.sources) {
		moves = append(moves, lambdaQMoves...)
	}
	if !isFixed(t.Options.Lambda) {
		moves = append(moves, lambdaMoves...)
	}
	return t.search(start, moves, try)
}

// search is a pattern search (Hooke and Jeeves 1961) over log λ and log λq. It moves only if the gain's z-score
// exceeds the move's minZ, since the least held-out loss of a small target is mostly noise.
func (t *tuner) search(start *cvResult, moves []move, try func(s setting, from *cvResult) *cvResult) *cvResult {
	var at logOffset
	seen := map[logOffset]*cvResult{at: start}
	// A lower λ is the slowest to solve. As the loss is about convex in λ, it can gain only as much
	// as a higher one loses. No such thing holds for λq, in which the loss is flat once all is fused.
	worthTrying := func(m move) bool {
		higher := seen[at.plus(logOffset{lambda: -m.lambda})]
		return seen[at.plus(m.logOffset)] == nil && (m.lambda >= 0 || higher != nil && seen[at].ZScore(higher.Score) > m.minZ/2)
	}
	next := moves
	for range maxPolls {
		fresh := slices.DeleteFunc(slices.Clone(next), func(m move) bool { return !worthTrying(m) })
		if len(fresh) == 0 && len(next) == len(moves) {
			break
		}
		origin, current := at, seen[at]
		results := make([]*cvResult, len(fresh))
		t.each(len(fresh), func(i int) {
			s, p := start.setting, origin.plus(fresh[i].logOffset)
			s.lambda, s.lambdaQ = s.lambda*math.Exp2(p.lambda), s.lambdaQ*math.Exp2(p.lambdaQ)
			results[i] = try(s, current)
		})
		next = moves
		for i, c := range results {
			to := origin.plus(fresh[i].logOffset)
			seen[to] = c
			if c.ZScore(current.Score) > fresh[i].minZ && c.Mean() < seen[at].Mean() {
				at, next = to, fresh[i:i+1] // the same again is the likeliest gain
			}
		}
	}
	return seen[at]
}
