package glm

import (
	"fmt"
	"slices"

	"github.com/kindred/kindred/internal/sys/families"
	"github.com/kindred/kindred/internal/sys/valid"
)

// Family is a response distribution with its canonical link.
// The zero value is Gaussian. Methods that compute panic on a value that is
// not one of the constants.
type Family int

// The families.
const (
	Gaussian Family = iota
	Binomial
	Poisson
	Cox
	Multinomial
)

func (f Family) known() bool { return families.Of(f).Name != "" }

// String returns the family's name in lower case.
func (f Family) String() string {
	if !f.known() {
		return fmt.Sprintf("Family(%d)", int(f))
	}
	return families.Of(f).Name
}

// MarshalText returns the family's name, or an error if f is not a family.
func (f Family) MarshalText() ([]byte, error) {
	if !f.known() {
		return nil, families.Unknown(f.String())
	}
	return []byte(f.String()), nil
}

// UnmarshalText sets f to the family with the given name.
func (f *Family) UnmarshalText(name []byte) error {
	at := slices.Index(families.Names(), string(name))
	if at < 0 {
		return families.Unknown(string(name))
	}
	*f = Family(at)
	return nil
}

// Check returns an error if the family forbids the response y, or if f is not a family.
func (f Family) Check(y float64) error {
	if !f.known() {
		return families.Unknown(f.String())
	}
	if err := valid.Number(y); err != nil {
		return err
	}
	return families.Of(f).Check(y)
}

// Mean returns the expected response at the linear predictor eta.
// The loss's derivative in η is Mean(η) − y.
func (f Family) Mean(eta float64) float64 { return families.Of(f).Mean(eta) }

// Link is the inverse of Mean.
func (f Family) Link(mean float64) float64 { return families.Of(f).Link(mean) }

// Variance returns the variance of a response with the given mean, at unit
// dispersion. The loss's second derivative in η is Variance(Mean(η)).
func (f Family) Variance(mean float64) float64 { return families.Of(f).Variance(mean) }

// Loss returns the negative log-likelihood of y at eta, less terms in y alone.
func (f Family) Loss(y, eta float64) float64 { return families.Of(f).Loss(y, eta) }

// Deviance returns twice the amount by which Loss(y, eta) exceeds the loss of a
// perfect prediction: the squared error for Gaussian, and twice the log loss
// for Binomial.
func (f Family) Deviance(y, eta float64) float64 {
	return families.Deviance(families.Of(f).Formulas, y, eta)
}
