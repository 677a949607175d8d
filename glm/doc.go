// Package glm defines the response families: each one's loss, its derivatives,
// its link and the responses that it allows.
//
// For a response y and a linear predictor η, the losses are
//
//	Gaussian  (y − η)²/2         any finite y
//	Binomial  log(1 + e^η) − yη  y is 0 or 1
//	Poisson   e^η − yη           y ≥ 0
package glm
