\name{predict.kindred}
\alias{predict.kindred}
\title{Predict New Rows of the Target}
\description{Prepares new rows as the fit prepared its own, and predicts each.}
\usage{
\method{predict}{kindred}(object, newx, type = c("link", "response", "class", "survival"),
        newoffset = NULL, times = NULL, missing = NULL, newdata, na = NULL, ...)
}
\arguments{
\item{object}{a fit from \code{\link{kindred}}.}
\item{newx, newdata}{the rows, under either name: a matrix, a sparse matrix, an array or a data frame. Columns are found
  by name, and others are passed over. If the fit or the rows have no names, they are taken by place.}
\item{type}{\code{"link"} is the linear predictor. \code{"response"} is the mean, a probability, or for cox the relative
  risk against a row of zeros. \code{"class"} is the likeliest class. \code{"survival"}, which \code{times} implies, is
  the probability of no event up to each time.}
\item{newoffset}{the offsets, if the fit had any. A formula finds them in \code{newdata} if it can.}
\item{times}{for cox, times in the target's unit.}
\item{missing}{what to do about missing values and new levels: \code{"refuse"} them, \code{"drop"} their rows, whose
  predictions are then \code{NA}, or use the \code{"mean"} if the fit did. The default is what the fit did.
  A level that a factor declared but no row of the fit had is not refused: it is taken as the reference level, with a
  warning.}
\item{na}{more spellings of a missing value, beside those of the fit.}
\item{...}{not used.}
}
\value{
A vector with a value for each row, which for \code{"class"} is a factor. For multinomial it is a matrix with a column
for each class, and for \code{"survival"} one with a column for each time.
}
\examples{
fit <- kindred(Species ~ Sepal.Length + Sepal.Width, iris, family = "multinomial")
predict(fit, iris[c(1, 51, 101), ], type = "response")
table(predict(fit, iris, type = "class"), iris$Species)
}
