\name{kindred_version}
\alias{kindred_version}
\title{The Library's Version and Backend}
\description{Tells how the Go library within the package was built.}
\usage{kindred_version()}
\value{
A list of the library's \code{version}; its \code{backend}, \code{"openblas"} or the slower \code{"purego"}; and its
vector \code{kernels}.
}
\examples{kindred_version()}
