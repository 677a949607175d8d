// Package glm defines the response families: each one's loss, its derivatives,
// its link and the responses that it allows.
//
// For a response y and a linear predictor η, the losses are
//
//	Gaussian  (y − η)²/2         any finite y
//	Binomial  log(1 + e^η) − yη  y is 0 or 1
//	Poisson   e^η − yη           y ≥ 0
//
// The other two losses couple rows or classes, so their formulas for one row give NaN:
//
//	Cox          minus the log partial likelihood; y is a time ≥ 0, and Mean is the relative risk e^η
//	Multinomial  log Σ_c e^(η_c) − η_y, with a linear predictor for each class; y stands for a class
package glm
