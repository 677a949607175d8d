package core

import (
	"errors"
	"fmt"
	"slices"

	"github.com/kindred/kindred/internal/sys/families"
)

// checkParts returns an error if the parts of a decoded model do not suit each other or its family.
func (m *Model) checkParts() error {
	features, in := len(m.Features), m.Intervals
	switch {
	case in != nil && (len(in.Estimate) != features || len(in.Lower) != features || len(in.Upper) != features):
		return errors.New("its intervals do not match its features")
	case slices.ContainsFunc(m.StdDev, func(s float64) bool { return s < 0 }):
		return errors.New("a standard deviation is negative")
	case families.Of(m.Family).HasClasses && (in != nil || m.HasOffset || m.Factors != nil):
		return errors.New("a multinomial model has no intervals or offset, and factors only within its classes")
	case families.Of(m.Family).HasEvents:
		if err := m.Baseline.check(); err != nil {
			return err
		}
	case m.Baseline != nil:
		return fmt.Errorf("a %s model has no baseline", m.Family)
	}
	for _, d := range m.Datasets {
		if slices.ContainsFunc(d.Differences, func(at Difference) bool {
			return at.Feature < 0 || at.Feature >= len(m.StdDev) || !isClass(at.Class, len(m.Classes))
		}) {
			return fmt.Errorf("the differences of dataset %q do not match its standard deviations and classes", d.Name)
		}
	}
	if m.Validation == nil {
		return nil
	}
	return m.Validation.check(len(m.Classes))
}

// isClass reports whether c is a place among so many classes, or is 0 in a model that has none.
func isClass(c, classes int) bool { return 0 <= c && c < max(classes, 1) }

func (v *Validation) check(classes int) error {
	if v.Calibration != nil && slices.ContainsFunc(v.Calibration.Bins, func(b CalibrationBin) bool { return !isClass(b.Class, classes) }) {
		return errors.New("its calibration does not match its classes")
	}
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
