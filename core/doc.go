// Package core holds what the estimators share: the datasets that go in, the
// options, and the model that comes out, with its file format.
//
// Dataset 0 is the target and 1..K are sources, with n_k rows and N = Σ n_k.
// A fit minimizes, over coefficients θ_k and intercepts b_k,
//
//	(1/N) [ Σ_k α_k Σ_i ℓ(y_ki, b_k + o_ki + ⟨θ_k, x_ki⟩)
//	        + Σ_k n_k λ R(θ_k) + Σ_{k≥1} n_k λq_k min(R(θ_k − θ_0), τ) ]
//
// where ℓ is the family's loss and R is the estimator's norm. The answer is
// θ_0, and source k is selected when R(θ_k − θ_0) < τ. The norm is taken of
// the coefficients of standardized features; a Model reports coefficients in
// the data's own units.
package core
