\name{predict.qrp}
\alias{predict.qrp}
\alias{qrp_score}
\alias{qrp_conformalize}
\alias{qrp_evaluate}
\title{Predict quantiles, and judge the predictions}
\description{
  \code{predict} gives quantiles in the shape that \pkg{quantreg} gives them. \code{qrp_score} adds
  them to the rows as columns, with whatever else is asked. \code{qrp_conformalize} calibrates
  prediction intervals on rows that the fit has not seen, and \code{qrp_evaluate} scores a model.
}
\usage{
\method{predict}{qrp}(object, newdata = NULL, type = "Qhat", interval = "none",
        level = 0.95, tau = object$tau, stepfun = FALSE, rearrange = FALSE,
        scale = NULL, se = NULL, ...)
qrp_score(object, data, tau = NULL, interval = NULL, exceed = NULL,
          rank = FALSE, confidence = FALSE, prefix = "q", ...)
qrp_conformalize(object, data, coverage = 0.9, side = "both")
qrp_evaluate(object, data = NULL, by = NULL, interval = NULL, ...)
}
\arguments{
  \item{object}{A fit.}
  \item{newdata, data}{A data frame, a path or a Spark table. \code{NULL} stands for the fit's rows.}
  \item{type, stepfun}{With \code{stepfun}, each row gets its quantile function, \code{"Qhat"}, or its
    distribution function, \code{"Fhat"}.}
  \item{interval}{For \code{predict}, \code{"confidence"} gives limits for the quantile, and
    \code{"prediction"} gives limits for a new response. Elsewhere it has the coverages of prediction
    intervals, such as 0.9.}
  \item{level}{The confidence or the coverage.}
  \item{tau}{The levels. A fit at two or more also predicts between and beyond them.}
  \item{se}{Another method of standard errors than the fit's, as for \code{\link{summary.qrp}}.}
  \item{rearrange}{Whether each row's quantiles are sorted, so that they never cross. As in
    \pkg{quantreg}, \code{predict} leaves them as fitted. \code{qrp_score} sorts them.}
  \item{scale}{\code{"response"} undoes a rising transformation of the response, such as its log.}
  \item{exceed}{Numbers or names of columns, for each of which P(Y > y) is added.}
  \item{rank}{Whether to add the rank of each row's own response, and its z-score.}
  \item{confidence}{Whether to add each quantile's confidence limits.}
  \item{prefix}{The start of the quantiles' names.}
  \item{coverage, side}{The coverages to guarantee, and \code{"upper"} or \code{"lower"} for a bound.}
  \item{by}{The name of a column, in each category or tenth of which the fit is checked.}
  \item{\dots}{For \code{qrp_score} and \code{qrp_evaluate}, the options \code{rearrange}, \code{scale}, \code{level}, \code{names} and
    \code{invalid}.}
}
\value{
  \code{predict} gives a vector, or a matrix with a column for each level. \code{qrp_score} gives the
  rows with their new columns, or for a path only the new columns. Both give a Spark table for a Spark
  table. \code{qrp_conformalize} gives a fit. \code{qrp_evaluate} gives a data frame with the pinball
  loss, the coverage and the pseudo-R1 of each level.
}
\examples{
odd <- seq(1, 1000, 2)
fit <- qrp(log(stations) ~ mag, quakes[odd, ], tau = c(0.05, 0.5, 0.95))
predict(fit, data.frame(mag = 5:6), scale = "response")
qrp_evaluate(fit, quakes[-odd, ])
calibrated <- qrp_conformalize(fit, quakes[-odd, ], 0.9)
qrp_score(calibrated, data.frame(mag = 5), interval = 0.9, exceed = 60, scale = "response")
}
