\name{qrp_save}
\alias{qrp_save}
\alias{qrp_load}
\alias{qrp_report}
\alias{qrp_sql}
\alias{qrp_table}
\title{Write a fit as a folder, a report, a table or SQL}
\description{
  \code{qrp_save} writes the model without its rows, in a folder that Python, Java and the command
  line also read. \code{qrp_load} opens such a folder. Within R, \code{\link{saveRDS}} keeps the whole
  fit, unless it is a model by group that stays on Spark.
}
\usage{
qrp_save(object, path, overwrite = FALSE)
qrp_load(path, sc = NULL)
qrp_report(object, path)
qrp_sql(object, table, dialect = "spark", tau = NULL, interval = NULL,
        exceed = NULL, rank = FALSE, confidence = FALSE, prefix = "q", ...)
qrp_table(models, tau = NULL, keep = NULL, drop = NULL, digits = 3,
          format = "text", labels = NULL, stars = NULL)
}
\arguments{
  \item{object}{A fit. \code{qrp_report} also takes the result of \code{\link{qte}}.}
  \item{path}{The model's folder, or the report's HTML file.}
  \item{overwrite}{Whether to replace a saved model.}
  \item{sc}{A \pkg{sparklyr} connection, to load the model on that Spark.}
  \item{table, dialect}{The table to score, in \code{"spark"}, \code{"duckdb"}, \code{"postgres"} or
    \code{"sqlite"}.}
  \item{tau}{The levels to predict or to show.}
  \item{interval, exceed, rank, confidence, prefix, \dots}{As for \code{\link{qrp_score}}.}
  \item{models}{A fit, or a list of them, whose names head the columns.}
  \item{keep, drop}{The starts of the names of the coefficients to show or to leave out.}
  \item{digits}{The number of decimals.}
  \item{format}{\code{"text"}, \code{"markdown"}, \code{"latex"}, \code{"html"} or \code{"csv"}.}
  \item{labels}{New names, by the coefficients' own.}
  \item{stars}{The p-values below which a coefficient gets one, two and three stars.}
}
\value{\code{qrp_load} gives a fit, \code{qrp_sql} and \code{qrp_table} give text, and the others their path.}
\examples{
fit <- qrp(stations ~ mag, quakes, tau = c(0.25, 0.75))
coef(qrp_load(qrp_save(fit, tempfile())))
cat(qrp_table(fit))
cat(qrp_sql(fit, "quakes", "postgres"))
}
