\name{kindred_settings}
\alias{kindred_settings}
\title{Settings of a Fit}
\description{
Further arguments of \code{\link{kindred}} and \code{\link{kindred_compare}}. None is needed.
They follow the \command{kindred} command's flags, and have the same defaults.
}
\section{Data}{
\describe{
\item{\code{missing}}{\code{"refuse"} missing values, \code{"drop"} their rows, or fill in features with their
  \code{"mean"}.}
\item{\code{na}}{more strings or numbers that mean a missing value, as in \code{c("n.d.", -999)}. \code{"not:NA"} keeps
  one of the usual spellings, here \code{"NA"}, as a label.}
\item{\code{no_check}}{\code{TRUE} reports what the checks of the data find, but changes nothing.}
\item{\code{positive}}{the binomial class whose probability is modelled; or the code of an event, in a formula's
  \code{Surv} or a matrix of \code{time} and \code{status}. All other codes then count as censored.}
\item{\code{categorical}}{the names of numeric columns that are codes.}
\item{\code{match_features}}{if the datasets' columns differ: \code{"all"} refuses them, \code{"shared"} uses those that
  every dataset has, and \code{"target"} uses the target's, which a source may lack.}
\item{\code{duplicate_features}}{for a matrix's columns that share a name: take their \code{"mean"}, their \code{"sum"}
  or the \code{"first"}, or keep all and \code{"number"} them.}
\item{\code{shape}}{the rows and columns of a matrix that the features fill \emph{row by row}. It gives low rank.}
}
}
\section{Estimator}{
\describe{
\item{\code{method}}{\code{"tn"}, the truncated-norm estimator; or a rival: \code{"target"}, \code{"pool"},
  \code{"transfusion"}, \code{"aggregate"}, \code{"detect"}, \code{"glmtrans"} or \code{"trans-lasso"}.}
\item{\code{lambda}, \code{lambda_q}, \code{tau}}{the penalty on coefficients, the penalty on a source's difference from
  the target, and the distance below which a source is selected. Each is one number, and is tuned if it is left out.
  \code{tau = Inf} keeps every source, and \code{lambda_q = Inf} pools the selected ones.}
\item{\code{use}}{the only sources that may take part, by name, or by place in \code{source}.}
\item{\code{refine}}{the step after selection: \code{"auto"}, \code{"none"}, \code{"fine-tune"}, \code{"reweight"} or
  \code{"blend"}.}
\item{\code{dense}}{\code{TRUE} keeps the blend with a coefficient for every feature, or of full rank.}
\item{\code{ridge}}{the elastic-net mix, from 0 to below 1. It is \code{1 - alpha} in \pkg{glmnet}'s terms.}
\item{\code{penalty_factors}}{multiply the features' penalties: one for each feature, or some by name. They are not
  rescaled, and 0 leaves a feature unpenalized. With categorical columns they must be by name, as in \code{coef}.}
\item{\code{dataset_weights}, \code{source_lambda_q}}{named numbers that multiply some datasets' losses, and that give
  some sources a \code{lambda_q} of their own.}
\item{\code{intercept}, \code{standardize}}{both \code{TRUE} by default.}
\item{\code{ties}}{for cox, \code{"efron"} or \code{"breslow"}.}
}
}
\section{Further Results}{
\describe{
\item{\code{intervals}}{the level of \link[=confint.kindred]{confidence intervals}, such as 0.95.}
\item{\code{contributions}}{\code{TRUE} measures how much the held-out loss rises without each selected source.}
}
}
\section{Computation}{
\describe{
\item{\code{folds}, \code{seed}}{the number of folds, by default 5, and their seed, by default 0. \code{set.seed} has no
  effect, and a fit draws none of R's random numbers.}
\item{\code{validate}}{the rows whose held-out loss tunes a rival that pools: \code{"target"} or \code{"all"}.}
\item{\code{solver}, \code{tol}, \code{max_iter}}{\code{"auto"} or \code{"admm"}; and the tolerance and the iteration
  limit of the stopping rule.}
\item{\code{threads}}{by default all cores. The model does not depend on it.}
\item{\code{progress}}{whether a long fit shows a bar. By default it does in an interactive session.}
}
}
\examples{
# The lasso at one penalty, which leaves the weight unpenalized.
coef(kindred(mpg ~ ., mtcars, lambda = 1, refine = "none", penalty_factors = c(wt = 0)))

# Tian and Feng's procedure.
kindred(mpg ~ ., mtcars, group = am, target = 1, method = "glmtrans")
}
