\name{write_kindred}
\alias{write_kindred}
\alias{read_kindred}
\title{Model Files}
\description{Write and read the JSON model file that the \command{kindred} command, Go and Python use too.}
\usage{
write_kindred(fit, file)

read_kindred(file)
}
\arguments{
\item{fit}{a fit from \code{\link{kindred}}.}
\item{file}{a path. If writing fails, an earlier file stays intact.}
}
\details{
The file knows columns and their levels, but holds no R code. Whoever reads it must supply a formula's transformations
and interactions as columns, under the coefficients' names. To keep a fit for R, use \code{\link{saveRDS}}.
}
\value{\code{write_kindred} returns \code{file} invisibly, and \code{read_kindred} returns a fit.}
\examples{
path <- tempfile(fileext = ".json")
write_kindred(kindred(mpg ~ ., mtcars), path)
predict(read_kindred(path), head(mtcars))
}
