\name{qrp_decompose}
\alias{qrp_decompose}
\alias{qrp_plan}
\title{Decompose a gap, or size a fit}
\description{
  \code{qrp_decompose} splits the gap between two groups' quantiles into the part from who is in each
  group and the part from how their responses depend on that. \code{qrp_plan} says what a fit would
  need, without running it.
}
\usage{
qrp_decompose(formula, data, group, tau = NULL, ...)
qrp_plan(formula, data, tau = 0.5, rows = 0, tolerance = 1, failure = 0.05, ...)
}
\arguments{
  \item{formula, data, \dots}{As for \code{\link{qrp}}.}
  \item{group}{A column and two of its values, as in \code{list(sex = c("m", "f"))}.}
  \item{tau}{The quantile levels.}
  \item{rows}{The full size, if the data are a sample.}
  \item{tolerance, failure}{The average of the most shards stays within \code{tolerance} standard
    errors of the exact fit, except with the probability \code{failure}.}
}
\value{A data frame. The plan has memory in bytes.}
\examples{
qrp_decompose(stations ~ mag, transform(quakes, deep = depth > 300), list(deep = c(TRUE, FALSE)),
              tau = 1:3 / 4)
qrp_plan(stations ~ mag, quakes, rows = 1e9)
}
