\name{kindred}
\alias{kindred}
\alias{kindred.default}
\alias{kindred.formula}
\alias{kindred-package}
\title{Fit a Target with the Help of Sources}
\description{
Estimates the coefficients of a small \emph{target} dataset with the help of related \emph{sources}, and selects the
helpful sources in the same fit. The parameters are tuned by cross-validation on the target's rows.
With no source it fits the target alone.
}
\usage{
kindred(...)

\method{kindred}{default}(target, source = NULL, family = NULL, ...)

\method{kindred}{formula}(formula, data = NULL, group = NULL, target = NULL,
        family = NULL, weights = NULL, offset = NULL, keep_together = NULL,
        time_order = NULL, ...)
}
\arguments{
\item{target}{a dataset: a list of \code{x} and \code{y}, and optionally \code{weights}, \code{offset},
  \code{keep_together} and \code{time_order}. With a formula, the target's value in \code{group}.}
\item{source}{a list of datasets, with or without names, or one dataset. All need \code{weights} or
  \code{offset} if any has them.}
\item{family}{\code{"gaussian"}, \code{"binomial"}, \code{"poisson"}, \code{"cox"} or \code{"multinomial"}, or one of
  the first three as \code{\link{glm}} takes it. The default is cox for survival times, and otherwise gaussian.}
\item{formula, data}{a formula, and a data frame with the rows of all datasets.}
\item{group}{the dataset of each row. Without it, all rows are the target's. This and the next four may each be a
  column's name, with or without quotes, an expression in the columns, or a vector.}
\item{weights}{row weights. A whole number counts as that many rows.}
\item{offset}{a term that is added to the linear predictor.}
\item{keep_together}{rows with one value, such as a patient's, stay in one fold.}
\item{time_order}{numbers or dates. Folds then train on earlier rows and test on later ones.}
\item{...}{any of the \link[=kindred_settings]{settings}.}
}
\section{Features}{
\code{x} is a numeric or logical matrix, a sparse matrix of package \pkg{Matrix}, or a data frame. Columns are matched
by name if they have names, and otherwise by place. An array of three dimensions has a matrix \code{x[i, , ]} for each
observation, and gives coefficients of low rank.

Factors and character columns get an indicator for each level that occurs, named as in \code{stage=II}, so that the
penalty favours none as a baseline. Of two levels only one has: a factor's second, or the later string in the alphabet.
An ordered factor is treated like any other. Labels such as \code{""} and \code{"NA"} count as missing.

A formula may have interactions, transformations, \code{offset()} terms, and \code{- 1} for no intercept. Without a
penalty it predicts as \code{glm} or \code{coxph} does. To that end a term has contrasts where indicators would span
more, and the intercept stays if it stands for the first of two levels, as in \code{y ~ sex + age - 1}. Terms such as
\code{strata()}, \code{ridge()}, \code{pspline()} and \code{s()} are refused. The dot stands
for every column that is not in the response, an offset or one of the arguments above. What \code{poly}, \code{scale} and
splines learn from the rows, they learn once from all datasets.
}
\section{Responses}{
\describe{
\item{binomial}{Two numbers, logical values, strings, or a factor. As in \code{glm}, the model gives the probability of
  a factor's second level, not counting unused ones. Of two strings it takes the one that means yes, or else the later
  in the alphabet. The setting \code{positive} overrides both. Shares of successes go with the trials as
  \code{weights}, or in a formula as \code{cbind(successes, failures)}.}
\item{cox}{\code{survival::Surv(time, event)}, or a matrix with the columns \code{time} and \code{status}.
  Each dataset has its own baseline hazard.}
\item{multinomial}{A factor, strings or numbers.}
}
}
\section{Errors and Interrupts}{
Faults in the data or the settings are errors of class \code{kindred_error}, and doubts are warnings of class
\code{kindred_warning}. Missing values are refused unless the setting \code{missing} says what to do.
An interrupt stops a fit. On Linux, fits may run in \code{parallel::mclapply}.
}
\value{
An object of class \code{"kindred"}, which \code{\link{saveRDS}} can save. It does not keep the data. Its members include:
\item{sources}{a data frame with each source's \code{name}, \code{rows}, \code{distance} from the target and whether
  it was \code{selected}; its \code{weight} in a blend; and where there are any, its \code{contribution}, and why it was \code{left_out}.}
\item{lambda, lambda_q, tau}{the parameters, whether given or tuned.}
\item{model}{the whole model as nested lists, with 0 and 1 for truth values. \code{model$datasets} has each dataset's
  own coefficients, and \code{model$validation} the held-out losses.}
}
\seealso{
\code{\link{predict.kindred}}, \code{\link{coef.kindred}}, \code{\link{summary.kindred}},
\code{\link{kindred_compare}}, \code{\link{kindred_report}}, \code{\link{write_kindred}}
}
\examples{
# One source resembles the target, and one does not.
set.seed(1)
draw <- function(rows, effect) {
  x <- matrix(rnorm(rows * 20), rows)
  list(x = x, y = effect * x[, 1] + rnorm(rows))
}
fit <- kindred(target = draw(40, 2), source = list(near = draw(300, 2), far = draw(300, -2)))
fit$sources
head(coef(fit))

# One data frame, in which May is the target and the other months are sources.
kindred(log(Ozone) ~ Solar.R + Wind * Temp, na.omit(airquality), group = "Month", target = 5)

# Each plant was measured seven times.
kindred(uptake ~ log(conc) + Treatment, CO2, group = Type, target = "Quebec",
        keep_together = Plant)
}
\keyword{models}
\keyword{regression}
