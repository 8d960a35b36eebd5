\name{qrp_curve}
\alias{qrp_curve}
\alias{qrp_test}
\alias{qrp_cdf}
\alias{qrp_functional}
\alias{qrp_marginal}
\title{Ask about the fitted distribution}
\description{
  Each function asks about a \emph{target} at some points. The target is the conditional quantile,
  unless the arguments in \code{\dots} change it.
}
\usage{
qrp_curve(object, at = NULL, ..., term = NULL, variable = NULL, tau = NULL,
          between = NULL, uniform = "both", rearrange = FALSE)
qrp_test(object, term = NULL, null = "zero", at = NULL, ..., variable = NULL,
         tau = NULL, between = NULL)
qrp_cdf(object, y, at = NULL, ...)
qrp_functional(object, name, at = NULL, ..., tail = 0.95)
qrp_marginal(object, at = NULL, tau = NULL, ...)
}
\arguments{
  \item{object}{A fit.}
  \item{at}{The points: a data frame, a list, a path or a Spark table. The default is the typical row,
    with each number at its mean and each factor at its commonest category. For \code{qrp_marginal}
    they are the population, and the default is the fit's rows.}
  \item{\dots}{\code{derivative = "x"}, with \code{order = 2} for the second;
    \code{contrast = list(x = c(a, b))} for the target at a less that at b; \code{smooth = TRUE} for
    only the intercept and the smooth terms; and \code{average = TRUE} for the mean over the points,
    which takes \code{weights = "w"} and \code{sampled = TRUE}. Also the options \code{level},
    \code{draws}, \code{seed} and \code{scale}.}
  \item{term, variable}{In place of a target: coefficients or whole terms, or every term that uses a
    variable.}
  \item{tau}{Some of the fitted levels. For \code{qrp_marginal}, the levels of the population.}
  \item{between}{Two levels, for the target at the first less that at the second.}
  \item{uniform}{Whether the band holds over \code{"tau"}, \code{"point"} or \code{"both"}.}
  \item{rearrange}{Whether the quantiles and their limits are made to rise with the level.}
  \item{null}{What holds at every level: \code{"zero"}, \code{"constant"}, \code{"nonnegative"} or
    \code{"nonpositive"}.}
  \item{y}{The values at which P(Y <= y) is wanted.}
  \item{name}{\code{"mean"}, \code{"shortfall"}, \code{"trimmed-mean"}, \code{"interquartile-range"},
    \code{"gini"}, \code{"huber"} or, for a contrast, \code{"wilcoxon"}.}
  \item{tail}{The level beyond which the shortfall is taken.}
}
\value{
  A data frame. \code{lower} and \code{upper} are the interval for one row, and \code{band_lower} and
  \code{band_upper} hold for all rows at once. A test has a row for each statistic: Kolmogorov-Smirnov,
  Cramer-von Mises, and for several terms or chosen levels, Wald.
}
\examples{
fit <- qrp(stations ~ mag + I(mag^2), quakes, tau = 1:9 / 10)
qrp_curve(fit, list(mag = 5), derivative = "mag")
qrp_test(fit, variable = "mag", null = "constant")
qrp_cdf(fit, c(40, 60), list(mag = 5))
qrp_functional(fit, "mean", contrast = list(mag = c(5, 4.5)))
qrp_marginal(fit, tau = 0.5, derivative = "mag")
}
