\name{qte}
\alias{qte}
\title{Effects of a treatment on quantiles}
\description{
  Compares the quantiles of each arm of an experiment with those of the control arm, with one band
  over all responses, segments, arms and levels.
}
\usage{qte(formula, data, tau = NULL, ...)}
\arguments{
  \item{formula}{\code{y ~ arm}, or \code{cbind(y1, y2) ~ arm}.}
  \item{data}{A data frame, a path or a Spark table.}
  \item{tau}{The quantile levels. The default is 0.05 to 0.95 in steps of 0.05.}
  \item{\dots}{The options below, and \code{subset}, \code{weights}, \code{counts}, \code{cluster},
    \code{time}, \code{rounded}, \code{se} and \code{level} as for \code{\link{qrp}}.}
}
\section{Options}{
  \describe{
    \item{\code{control}}{The arm that the others are compared with. The default is the first.}
    \item{\code{segments}}{Columns, within each of whose categories the arms are compared too.}
    \item{\code{balance}}{A formula such as \code{~ ns(before, df = 4)}. Each arm is reweighted to the
      population's means of its columns.}
    \item{\code{population}}{\code{"all"} or \code{"treated"}.}
    \item{\code{sequential}}{The planned number of clusters, or else of rows. The intervals then hold
      however often one looks.}
    \item{\code{split}}{The planned shares of the arms, against which their counts are tested.}
  }
}
\value{
  A data frame with a row for each effect. \code{control} is the control arm's quantile,
  \code{estimate} the effect, and \code{lift} the relative change. \code{lower}, \code{upper} and
  \code{p_value} are for one effect, while the band and \code{p_adjusted} hold over all rows. The
  attribute \code{balance} has the covariates' means. \code{summary} prints a scorecard,
  \code{plot} and \code{ggplot2::autoplot} draw the effects, and \code{\link{qrp_report}} writes a report.
}
\examples{
quakes$depths <- ifelse(quakes$depth > 300, "deep", "shallow")
effects <- qte(stations ~ depths, quakes, c(0.25, 0.5, 0.9), balance = ~mag, rounded = 1)
summary(effects)
}
