\name{qrp_details}
\alias{qrp_details}
\alias{qrp_group}
\alias{qrp_partial}
\alias{qrp_kernel}
\alias{qrp_crossings}
\title{Look inside a fit}
\description{
  \code{qrp_details} gives a fit's own tables, and \code{qrp_group} takes one model from a fit by
  group. \code{qrp_partial} gives the linear terms together with the smooth part at some points.
  \code{qrp_kernel} gives the scaled covariance of a combination of coefficients between each two
  levels. \code{qrp_crossings} counts the points at which neighbouring quantiles cross.
}
\usage{
qrp_details(object, what = c("diagnostics", "effects", "penalties", "path",
                             "calibration", "groups"))
qrp_group(object, ...)
qrp_partial(object, at, show = "region", tau = c(0.5, 0.5), ...)
qrp_kernel(object, loadings)
qrp_crossings(object, at = NULL)
}
\arguments{
  \item{object}{A fit.}
  \item{what}{The measures of fit; a panel's intercepts; each penalty's lambda; the lasso's
    cross-validation; the margins of calibrated intervals; or the groups.}
  \item{at}{The points. For \code{qrp_crossings}, the default is the fit's rows.}
  \item{show, tau}{The joint \code{"region"}, the \code{"correlation"}, or the covariance
    \code{"blocks"} between the two levels.}
  \item{loadings}{A number for each coefficient.}
  \item{\dots}{For \code{qrp_group}, the value of each column that names the group. For
    \code{qrp_partial}, the options \code{level}, \code{draws} and \code{seed}.}
}
\value{A data frame, or for \code{qrp_group} a fit.}
\examples{
fit <- qrp(mag ~ depth + bs(stations, df = 4), quakes, tau = 1:3 / 4)
qrp_details(fit)
qrp_partial(fit, list(stations = c(20, 60)))
qrp_crossings(fit)
}
