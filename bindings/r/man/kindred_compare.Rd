\name{kindred_compare}
\alias{kindred_compare}
\alias{kindred_compare.default}
\alias{kindred_compare.formula}
\alias{print.kindred_comparison}
\title{Compare Methods on Held-Out Rows}
\description{
Scores the default fit and its rivals on rows of the target that their fits have not seen. Each is fitted and tuned
afresh without each fold of the target, or once if there are test rows.
}
\usage{
kindred_compare(...)

\method{kindred_compare}{default}(target, source = NULL, family = NULL, ...,
                methods = NULL, test = NULL)

\method{kindred_compare}{formula}(formula, data = NULL, group = NULL, target = NULL,
                family = NULL, weights = NULL, offset = NULL, keep_together = NULL,
                time_order = NULL, ..., methods = NULL, test = NULL)
}
\arguments{
\item{target, source, family, formula, data, group, weights, offset, keep_together, time_order, ...}{as for
  \code{\link{kindred}}.}
\item{methods}{the \link[=kindred_settings]{methods} to set beside the default fit; by default all.}
\item{test}{rows to score in place of folds: a dataset like \code{target}, or with a formula a data frame.}
}
\value{
A list that prints as a table. Its data frame \code{methods} has each method's \code{loss}, the mean deviance, and its
\code{difference} from the default fit, both with standard errors. Judge two methods by that of the difference.
The data frame \code{selections} tells how often each method selected each source.
}
\examples{
kindred_compare(log(Ozone) ~ . - Day, na.omit(airquality), group = Month, target = 5,
                methods = c("target", "pool"))
}
