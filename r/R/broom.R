# tidy(), glance() and augment(), which modelsummary uses too.

tidy.qrp <- function(x, conf.int = FALSE, conf.level = 0.95, se.type = NULL, ...) {
  table <- as.data.frame(coefficient_table(with_errors(x, se.type, ...), conf.level))
  tidied(table[order(table$tau), ], c(unlist(x$facts$summary$groupCols), "term"), conf.int)
}

tidy.qrp_effects <- function(x, conf.int = FALSE, ...) {
  tidied(x[], c("response", "segment", "arm"), conf.int)
}

tidied <- function(table, keys, limits) {
  table$statistic <- table$estimate / table$std_error
  columns <- c(
    stats::setNames(nm = c(keys, "estimate")),
    std.error = "std_error",
    statistic = "statistic",
    p.value = "p_value",
    if (limits) {
      c(conf.low = "lower", conf.high = "upper", band.low = "band_lower", band.high = "band_upper")
    },
    tau = "tau"
  )
  frame_of(stats::setNames(as.list(table)[columns], names(columns)))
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

augment.qrp <- function(x, data = NULL, newdata = NULL, interval = "none", ...) {
  rows <- newdata %||% matching_rows(x, data)
  levels <- length(x$tau)
  long <- rows[rep(seq_len(nrow(rows)), each = levels), , drop = FALSE]
  row.names(long) <- NULL
  long$.tau <- rep(x$tau, nrow(rows))
  scored <- newdata %||% own_frame(x)
  long$.fitted <- as.vector(t(stats::predict(x, scored, ...)))
  if (interval != "none") {
    limits <- lapply(x$tau, function(tau) {
      stats::predict(x, scored, interval = interval, tau = tau, ...)
    })
    long$.lower <- as.vector(do.call(rbind, lapply(limits, function(at) at[, "lower"])))
    long$.upper <- as.vector(do.call(rbind, lapply(limits, function(at) at[, "higher"])))
  }
  if (is.null(newdata)) {
    long$.resid <- as.vector(t(own_residuals(x)))
  }
  long
}

matching_rows <- function(object, data) {
  names <- row.names(own_frame(object))
  if (!is.null(data) && !all(names %in% row.names(data))) {
    refuse("`data` must have the fitted rows, under their names. Give other rows as `newdata`.")
  }
  if (is.null(data)) {
    stats::model.frame(object)
  } else {
    data[match(names, row.names(data)), , drop = FALSE]
  }
}
