\name{coef.kindred}
\alias{coef.kindred}
\alias{confint.kindred}
\title{Coefficients and Confidence Intervals}
\description{The target's coefficients, in the data's units, and intervals for them.}
\usage{
\method{coef}{kindred}(object, matrix = FALSE, ...)

\method{confint}{kindred}(object, parm, level = NULL, ...)
}
\arguments{
\item{object}{a fit from \code{\link{kindred}}.}
\item{matrix}{for a low-rank fit, \code{TRUE} gives the matrix of coefficients, without the intercept.}
\item{parm}{the names of coefficients, or their places in \code{coef(object)}. The default is all features.}
\item{level}{the confidence level. The default is the fit's setting \code{intervals}, or else 0.95.}
\item{...}{not used.}
}
\details{
The intervals are centred on debiased estimates, so one need not contain the penalized coefficient. The level holds for
each by itself. There is none for the intercept, nor for a multinomial or a low-rank model.
Those of the levels of a factor with three or more are unbounded, since its indicators sum to one. To get contrasts with
a baseline, write them out, as in \code{I(stage == "II") + I(stage == "III")}.

Unless the fit was given \code{intervals} at this level, \code{confint} repeats its call, as \code{\link{update}} would.
It is an error if the data are then gone or have changed.
}
\value{
\code{coef} returns a named vector with the intercept first; a cox model has no intercept. A low-rank model's
coefficients go row by row. A multinomial model has one more dimension, for the classes.

\code{confint} returns a matrix with the lower and the upper bounds.
}
\examples{
fit <- kindred(mpg ~ wt + hp + qsec, mtcars, group = am, target = 1, intervals = 0.95)
coef(fit)
confint(fit)

# Each observation is a 3 x 4 matrix.
set.seed(1)
x <- array(rnorm(100 * 12), c(100, 3, 4))
fit <- kindred(list(x = x, y = x[, 1, 2] + x[, 1, 3] + rnorm(100)))
round(coef(fit, matrix = TRUE), 1)
}
