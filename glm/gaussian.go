package glm

type gaussian struct{}

func (gaussian) name() string                { return "gaussian" }
func (gaussian) check(float64) error         { return nil }
func (gaussian) mean(eta float64) float64    { return eta }
func (gaussian) link(mean float64) float64   { return mean }
func (gaussian) loss(y, eta float64) float64 { return (y - eta) * (y - eta) / 2 }
func (gaussian) floor(float64) float64       { return 0 }
func (gaussian) variance(float64) float64    { return 1 }
