# Treatment effects on quantiles.

qte <- function(formula, data, tau = NULL, ...) {
  code <- paste(deparse(match.call(), nlines = 10), collapse = "\n")
  arguments <- plain_arguments(c(list(tau = tau), captured_options(...)), parent.frame())
  # Each response has its own complete rows, which Java finds.
  arguments[c("na_action", "arms")] <- list("na.pass", TRUE)
  with_problem(formula, if (!missing(data)) data, arguments, function(problem) {
    stage <- list(given = as_settings(problem$options, c("FIT", "BANDS", "EFFECTS")))
    reply <- call_java(
      "qte",
      list(stage = stage, code = code),
      problem$rows,
      labels = problem$labels
    )
    balance <- as_table(reply$balance)
    balance$covariate <- relabel(balance$covariate, problem$labels)
    structure(
      as_table(reply$value),
      class = c("qrp_effects", "data.frame"),
      balance = balance,
      scorecard = reply$text,
      report = reply$report
    )
  })
}

summary.qrp_effects <- function(object, ...) {
  structure(attr(object, "scorecard"), class = "qrp_scorecard")
}

print.qrp_scorecard <- function(x, ...) {
  writeLines(unclass(x))
  invisible(x)
}

# A part of the table is an ordinary data frame, since the scorecard is of the whole.
`[.qrp_effects` <- function(x, ...) {
  attributes(x) <- c(attributes(x)[c("names", "row.names")], class = "data.frame")
  x[...]
}
