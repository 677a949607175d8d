package core

import (
	"errors"
	"fmt"
	"slices"

	"github.com/kindred/kindred/glm"
)

// checkParts returns an error if the parts of a decoded model do not suit each other or its family.
func (m *Model) checkParts() error {
	features, in := len(m.Features), m.Intervals
	switch {
	case in != nil && (len(in.Estimate) != features || len(in.Lower) != features || len(in.Upper) != features):
		return errors.New("its intervals do not match its features")
	case m.Family == glm.Multinomial && (in != nil || m.HasOffset || m.Factors != nil):
		return errors.New("a multinomial model has no intervals or offset, and factors only within its classes")
	case m.Family == glm.Cox:
		if err := m.Baseline.check(); err != nil {
			return err
		}
	case m.Baseline != nil:
		return fmt.Errorf("a %s model has no baseline", m.Family)
	}
	if m.Validation == nil {
		return nil
	}
	return m.Validation.check(len(m.Classes))
}

func (v *Validation) check(classes int) error {
	outside := func(share float64) bool { return share < 0 || share > 1 }
	if v.Concordance != nil && outside(*v.Concordance) {
		return errors.New("its concordance is outside 0..1")
	}
	for _, g := range v.RiskGroups {
		if len(g.Times) != len(g.Survival) || !slices.IsSorted(g.Times) || slices.ContainsFunc(g.Survival, outside) {
			return errors.New("a risk group lacks a share that survives for each of its times, in order")
		}
	}
	damaged := func(row []float64) bool { return len(row) != classes || slices.Min(row) < 0 }
	if v.Confusion != nil && (classes == 0 || len(v.Confusion) != classes || slices.ContainsFunc(v.Confusion, damaged)) {
		return errors.New("its confusion matrix does not match its classes")
	}
	return nil
}
