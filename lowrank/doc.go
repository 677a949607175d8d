// Package lowrank fits a low-rank trace regression for a target dataset with the help
// of related sources, and picks the sources that help. Each sample is a matrix, and the
// objective is that of package core with the nuclear norm, the sum of singular values.
//
// Each convex problem is solved by ADMM, with singular value thresholding and cached
// Hessian solves. Sparse input stays sparse, so that samples with a single 1 give
// matrix completion across datasets.
package lowrank
