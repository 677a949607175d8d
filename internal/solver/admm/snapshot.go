package admm

// snapshot is what finish reads of a run.
type snapshot struct {
	violation             float64
	state, points, thetas []float64
	penalties             []penalty
}

func (s *snapshot) take(r *run, violation float64) {
	s.violation, s.penalties = violation, append(s.penalties[:0], r.penalties...)
	s.state, s.points, s.thetas = append(s.state[:0], r.state...), append(s.points[:0], r.points...), s.thetas[:0]
	for _, m := range r.members {
		s.thetas = append(s.thetas, m.theta...)
	}
}

// restore returns the violation that goes with it.
func (s *snapshot) restore(r *run) float64 {
	r.state, r.points, r.penalties = s.state, s.points, s.penalties
	for k := range r.members {
		r.members[k].theta = r.part(s.thetas, k)
	}
	return s.violation
}
