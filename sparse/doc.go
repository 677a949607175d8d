// Package sparse fits a sparse regression for a target dataset with the help of
// related sources, and picks the sources that help. It minimizes the objective
// of package core with the ℓ1 norm.
//
// Each convex problem is solved by exact block coordinate descent on a working
// set of features, inside proximal Newton steps for the binomial and poisson
// families. Sparse input stays sparse.
package sparse
