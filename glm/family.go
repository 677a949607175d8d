package glm

import (
	"fmt"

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

// formulas is what a family must supply.
type formulas interface {
	name() string
	check(y float64) error
	mean(eta float64) float64
	link(mean float64) float64
	loss(y, eta float64) float64
	// floor is the least loss that any η gives y.
	floor(y float64) float64
	variance(mean float64) float64
}

var families = [...]formulas{Gaussian: gaussian{}, Binomial: binomial{}, Poisson: poisson{}, Cox: cox{}, Multinomial: multinomial{}}

func (f Family) known() bool { return f >= 0 && int(f) < len(families) }

// String returns the family's name in lower case.
func (f Family) String() string {
	if !f.known() {
		return fmt.Sprintf("Family(%d)", int(f))
	}
	return families[f].name()
}

// MarshalText returns the family's name, or an error if f is not a family.
func (f Family) MarshalText() ([]byte, error) {
	if !f.known() {
		return nil, unknownFamily(f.String())
	}
	return []byte(f.String()), nil
}

// UnmarshalText sets f to the family with the given name.
func (f *Family) UnmarshalText(name []byte) error {
	for i, family := range families {
		if family.name() == string(name) {
			*f = Family(i)
			return nil
		}
	}
	return unknownFamily(string(name))
}

func unknownFamily(name string) error {
	return fmt.Errorf("unknown family %q: use gaussian, binomial, poisson, cox or multinomial", name)
}

// Check returns an error if the family forbids the response y, or if f is not a family.
func (f Family) Check(y float64) error {
	if !f.known() {
		return unknownFamily(f.String())
	}
	if err := valid.Number(y); err != nil {
		return err
	}
	return families[f].check(y)
}

// Mean returns the expected response at the linear predictor eta.
// The loss's derivative in η is Mean(η) − y.
func (f Family) Mean(eta float64) float64 { return families[f].mean(eta) }

// Link is the inverse of Mean.
func (f Family) Link(mean float64) float64 { return families[f].link(mean) }

// Variance returns the variance of a response with the given mean, at unit
// dispersion. The loss's second derivative in η is Variance(Mean(η)).
func (f Family) Variance(mean float64) float64 { return families[f].variance(mean) }

// Loss returns the negative log-likelihood of y at eta, less terms in y alone.
func (f Family) Loss(y, eta float64) float64 { return families[f].loss(y, eta) }

// Deviance returns twice the amount by which Loss(y, eta) exceeds the loss of a
// perfect prediction: the squared error for Gaussian, and twice the log loss
// for Binomial.
func (f Family) Deviance(y, eta float64) float64 {
	return 2 * (families[f].loss(y, eta) - families[f].floor(y))
}
