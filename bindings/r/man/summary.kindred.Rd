\name{summary.kindred}
\alias{summary.kindred}
\alias{print.summary.kindred}
\alias{print.kindred}
\alias{plot.kindred}
\title{Describe and Plot a Fit}
\description{
\code{summary} tells whether transfer helped, which sources were selected, and which coefficients are largest.
\code{print} gives a few lines of that, and \code{plot} draws it.
}
\usage{
\method{summary}{kindred}(object, ...)

\method{print}{kindred}(x, ...)

\method{plot}{kindred}(x, which = c("sources", "coefficients", "tuning"), ...)
}
\arguments{
\item{object, x}{a fit from \code{\link{kindred}}.}
\item{which}{the panels to draw side by side, of those that the fit has: the sources' distances against \code{tau}; the
  largest coefficients with any intervals, or a low-rank model's matrix; and the held-out loss of the parameters tried.}
\item{...}{not used.}
}
\value{
\code{summary} returns a list with the fields of the command's \command{kindred fit --json}. Among them are the data
frames \code{sources} and \code{coefficients}, and the list \code{held_out}. The others return \code{x} invisibly.
}
\examples{
fit <- kindred(log(Ozone) ~ . - Day, na.omit(airquality), group = Month, target = 5)
summary(fit)
summary(fit)$held_out$loss
plot(fit)
}
