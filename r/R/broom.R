# tidy(), glance() and augment(), which modelsummary uses too.

tidy.qrp <- function(x, conf.int = FALSE, conf.level = 0.95, ...) {
  table <- as.data.frame(coefficient_table(x, conf.level))
  table$statistic <- table$estimate / table$std_error
  columns <- c(
    stats::setNames(nm = c(unlist(x$facts$summary$groupCols), "term", "estimate")),
    std.error = "std_error",
    statistic = "statistic",
    p.value = "p_value",
    if (conf.int) {
      c(conf.low = "lower", conf.high = "upper", band.low = "band_lower", band.high = "band_upper")
    },
    tau = "tau"
  )
  table <- stats::setNames(table[order(table$tau), columns], names(columns))
  row.names(table) <- NULL
  table
}

# One row, as modelsummary needs. With several levels, qrp_details() has the measures of each.
glance.qrp <- function(x, ...) {
  check_single(x)
  measures <- if (length(x$tau) == 1) {
    diagnostics <- qrp_details(x)
    list(
      tau = x$tau,
      loss = x$loss,
      pseudo.r1 = diagnostics$value[diagnostics$name == "pseudo-r1"][1]
    )
  } else {
    list(levels = length(x$tau))
  }
  data.frame(measures, nobs = stats::nobs(x), vcov.type = x$facts$summary$standardErrors)
}

augment.qrp <- function(x, data = NULL, newdata = NULL, ...) {
  rows <- newdata %||% data %||% stats::model.frame(x)
  if (is.null(newdata) && nrow(rows) != nrow(own_frame(x))) {
    rows <- rows[row.names(own_frame(x)), , drop = FALSE]
  }
  levels <- length(x$tau)
  fitted <- if (is.null(newdata)) fitted_quantiles(x) else stats::predict(x, newdata, ...)
  long <- rows[rep(seq_len(nrow(rows)), each = levels), , drop = FALSE]
  row.names(long) <- NULL
  long$.tau <- rep(x$tau, nrow(rows))
  long$.fitted <- as.vector(t(fitted))
  if (is.null(newdata)) {
    long$.resid <- rep(as.double(own_frame(x)[["(response)"]]), each = levels) - long$.fitted
  }
  long
}
