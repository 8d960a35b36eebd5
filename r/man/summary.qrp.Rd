\name{summary.qrp}
\alias{summary.qrp}
\alias{confint.qrp}
\alias{vcov.qrp}
\alias{anova.qrp}
\alias{plot.qrp}
\title{Standard errors, tests and plots of a fit}
\description{These methods have the shapes that they have in \pkg{quantreg}.}
\usage{
\method{summary}{qrp}(object, se = NULL, covariance = FALSE, ...)
\method{confint}{qrp}(object, parm, level = 0.95, uniform = FALSE, ...)
\method{vcov}{qrp}(object, ...)
\method{anova}{qrp}(object, ..., test = "Wald", joint = TRUE, se = NULL)
\method{plot}{qrp}(x, parm = NULL, level = NULL, ols = FALSE, ...)
}
\arguments{
  \item{object, x}{A fit.}
  \item{se}{Another method of standard errors than the fit's. The rows are then fitted again.}
  \item{covariance}{Whether each level gets its covariance matrix, as \code{cov}.}
  \item{parm}{Coefficients, by name or by place.}
  \item{level}{The confidence.}
  \item{uniform}{Whether to give the band, which holds a coefficient at all levels at once.}
  \item{ols}{Least squares is drawn only in the report.}
  \item{test}{Only Wald tests are made.}
  \item{joint}{Whether slopes are tested together, or one by one.}
  \item{\dots}{\code{R} is the number of bootstrap replicates, and \code{confint} and \code{vcov} take
    \code{se} too. For \code{anova},
    more fits. For \code{plot}, \code{mfrow} and graphical parameters.}
}
\details{
  \code{anova} of one fit with several levels, or of fits that differ only in \code{tau}, tests that
  the slopes are equal. With nested fits, it tests each smaller one within the largest.

  \code{plot} draws each coefficient against the level. The darker area is the pointwise interval,
  and the lighter one the uniform band. \code{ggplot2::autoplot} draws the same.
}
\value{
  \code{summary} has a list for each level, with its \code{coefficients}. The rows of \code{vcov}
  and \code{confint} are in the order of \code{as.vector(coef(object))}, so \code{vcov} is joint over
  all terms and levels.
}
\section{Other packages}{
  \pkg{broom} has \code{tidy}, \code{glance} and \code{augment}. With several levels, give
  \code{modelsummary} the argument \code{shape = term ~ model + tau}. In \pkg{marginaleffects} the
  level is the column \code{group}, and in \pkg{emmeans} it is the factor \code{tau}. Both use the
  covariance between levels, and neither takes a panel. \pkg{parsnip} has the engine \code{"qrp"}
  for \code{linear_reg}, in the mode \code{"quantile regression"}, whose \code{penalty} is the lasso's.
  \code{AIC} and \code{step} use the likelihood that \pkg{quantreg} does.
}
\examples{
fit <- qrp(mag ~ log(stations) + depth, quakes, tau = 1:3 / 4)
summary(fit)
confint(fit, "depth", uniform = TRUE)
anova(fit)
plot(fit)
}
