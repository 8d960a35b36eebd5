\name{qrp}
\alias{qrp}
\alias{qrp_file}
\title{Fit a quantile regression at one or many levels}
\description{
  Minimises the check loss exactly, as \code{rq} of the package \pkg{quantreg} does, and finds the
  joint covariance of all coefficients at all levels.
}
\usage{
qrp(formula, data, tau = 0.5, subset, weights, cluster, na.action,
    contrasts = NULL, ...)
qrp_file(path, ...)
}
\arguments{
  \item{formula}{A model formula. See the details for what it may have beyond R's own terms.}
  \item{data}{A data frame or a list; the path of a file, a folder or a glob; a \code{qrp_file}; or a
    \pkg{sparklyr} table. As for \code{rq}, the levels may come second instead.}
  \item{tau}{The quantile levels. One value outside [0, 1] stands for the 99 percentiles.}
  \item{subset, weights, na.action, contrasts}{As for \code{rq}. With a path or a Spark table,
    \code{subset} is a condition and \code{weights} is a column.}
  \item{cluster}{The units within which rows may be dependent: a column, its name, a vector, or a
    formula such as \code{~ firm + year}.}
  \item{path}{Text, Parquet, ORC, JSON, Feather, Excel, Stata, SAS or SPSS files.}
  \item{\dots}{For \code{qrp}, the options below. For \code{qrp_file}, how to read the file:
    \code{format}, \code{delimiter}, \code{decimal}, \code{encoding}, \code{skip}, \code{comment},
    \code{sheet}, \code{date_order}, \code{missing}, \code{not_missing}, \code{text} and
    \code{numeric}. They are seldom needed.}
}
\details{
  A formula may also have these:
  \describe{
    \item{\code{s(x)}, \code{s(x, shape = "increasing")}}{A spline that chooses its own roughness.}
    \item{\code{y ~ x | unit}}{A panel, with an intercept for each unit.}
    \item{\code{y ~ x | d ~ z}}{The instrument \code{z} for \code{d}.}
    \item{\code{Surv(time, event) ~ x}}{Survival times.}
    \item{\code{impute(x)}}{The median in place of a missing value, with an indicator.}
  }
  qrp computes the usual functions itself, such as \code{log}, \code{factor}, \code{bs}, \code{ns}
  and \code{poly}. R computes any other function, and sends the result as a column that is named
  after the call. That needs a data frame. A folder from \code{\link{qrp_save}} then needs that
  column too, and a question cannot vary a variable inside it.

  A Spark table is fitted on the cluster and never collected. Load qrp before
  \code{spark_connect}, so that Spark starts with its jar.
}
\section{Options}{
  Each option of qrp's manual has the name of its flag or of its parameter, in snake case. Those
  that name columns are given as \code{cluster} is. The commonest are:
  \describe{
    \item{\code{se}}{\code{"auto"}, \code{"boot"}, \code{"window"}, \code{"ker"}, \code{"nid"} or
      \code{"none"}. The default stays valid if the model is only an approximation.}
    \item{\code{level}, \code{seed}, \code{refits}, \code{draws}}{The confidence, the seed, and the
      numbers of bootstrap replicates and of simulated paths. \code{set.seed} has no effect.}
    \item{\code{time}}{A column of times. Rows that are near in it may be dependent.}
    \item{\code{counts}}{The number of identical rows that each row stands for.}
    \item{\code{rounded}}{The step to which the response was rounded.}
    \item{\code{censored_below}, \code{censored_above}}{A number or a column, on the scale of the
      formula's left side.}
    \item{\code{lasso}, \code{focus}}{A number, \code{"auto"} or \code{"cv"}, and the terms that
      stay free and get standard errors.}
    \item{\code{by}}{Columns whose values name groups, each of which gets its own model. \code{coef}
      then gives a data frame. For summaries, plots and tests, take one with \code{\link{qrp_group}}.}
    \item{\code{method}}{\code{"average"} for divide and conquer, or \code{"moments"} for a panel.
      The names of \code{rq}'s solvers all give the exact fit, and its \code{"lasso"} takes one
      \code{lambda}.}
    \item{\code{not_missing}}{Real values, such as -999, that look like codes for missing.}
  }
}
\value{
  An object of the class \code{qrp}, with \code{coefficients}, \code{tau}, \code{residuals},
  \code{fitted.values} and \code{rho} as for \code{rq}. Its \code{loss} is the weighted loss that
  was minimised. \code{as.data.frame} gives each coefficient at each level, with its interval and
  its uniform band. A fit to a data frame keeps the rows that it used.
}
\seealso{\code{\link{summary.qrp}}, \code{\link{predict.qrp}}, \code{\link{qrp_curve}},
  \code{\link{qrp_save}}, \code{\link{qte}}}
\examples{
fit <- qrp(mag ~ log(stations) + depth, quakes, tau = c(0.1, 0.5, 0.9))
fit
as.data.frame(fit)
}
