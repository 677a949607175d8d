\name{kindred_report}
\alias{kindred_report}
\alias{kindred_score}
\title{Report on a Fit, and Score It}
\description{
\code{kindred_report} writes one HTML file with plots, which needs no script and no network.
\code{kindred_score} measures how well a fit predicts rows that it has not seen.
}
\usage{
kindred_report(fit, file, test = NULL, missing = NULL, na = NULL)

kindred_score(fit, test, missing = NULL, na = NULL)
}
\arguments{
\item{fit}{a fit from \code{\link{kindred}} or \code{\link{read_kindred}}.}
\item{file}{the path to write.}
\item{test}{rows with their responses: a \code{list(x = , y = )}, or for a formula a data frame. If that has the
  fit's \code{group}, only the target's rows are scored.}
\item{missing, na}{as for \code{\link{predict.kindred}}.}
}
\value{
\code{kindred_report} returns \code{file} invisibly.

\code{kindred_score} returns a named vector: the \code{rows} scored; their mean deviance, \code{loss}, and its
\code{std_err}; and for cox the \code{concordance}, or for multinomial the \code{accuracy}.
}
\examples{
air <- na.omit(airquality)
late <- air$Day > 20
fit <- kindred(log(Ozone) ~ . - Day, air[!late, ], group = Month, target = 9)
kindred_score(fit, air[late, ])
kindred_report(fit, tempfile(fileext = ".html"), test = air[late, ])
}
