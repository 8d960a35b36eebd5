# Summaries, in the shapes that quantreg gives them.

summary.qrp <- function(object, se = NULL, covariance = FALSE, ...) {
  check_single(object)
  unknown <- setdiff(names(list(...)), c("R", "bsmethod", "hs", "cluster", "alpha"))
  if (length(unknown) > 0) {
    refuse(sprintf(
      "summary() has no argument `%s`. Give options to the fit, with update().",
      unknown[1]
    ))
  }
  object <- with_errors(object, se, ...)
  joint <- if (covariance) stats::vcov(object)
  levels <- lapply(object$tau, level_summary, object, joint)
  structure(
    if (length(levels) == 1) levels[[1]] else levels,
    class = "summary.qrp",
    call = object$call,
    overview = overview_of(object),
    fit = object[c("facts", "held", "labels", "table")]
  )
}

level_summary <- function(tau, object, joint) {
  table <- object$table[object$table$tau == tau, ]
  place <- which(sort(object$table$tau) == tau)
  coefficients <- cbind(
    Value = table$estimate,
    "Std. Error" = table$std_error,
    "t value" = table$estimate / table$std_error,
    "Pr(>|t|)" = table$p_value
  )
  rownames(coefficients) <- table$term
  list(
    call = object$call,
    tau = tau,
    coefficients = coefficients,
    rdf = stats::nobs(object) - sum(!is.na(table$estimate)),
    cov = if (!is.null(joint)) {
      structure(joint[place, place, drop = FALSE], dimnames = list(table$term, table$term))
    }
  )
}

levels_in <- function(summary) {
  if (is.null(names(summary))) unclass(summary) else list(summary)
}

print.summary.qrp <- function(x, digits = max(3, getOption("digits") - 2), ...) {
  if (!is.null(attr(x, "call"))) {
    cat("Call:\n", paste(deparse(attr(x, "call"), nlines = 10), collapse = "\n"), "\n\n", sep = "")
  }
  writeLines(attr(x, "overview"))
  for (level in levels_in(x)) {
    cat("\ntau:", format(level$tau), "\n")
    stats::printCoefmat(level$coefficients, digits = digits, signif.stars = FALSE, ...)
  }
  invisible(x)
}
