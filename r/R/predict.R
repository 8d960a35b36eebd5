# Predictions, fitted values and residuals.

added_columns <- function(tau, interval, exceed, rank, confidence, prefix) {
  thresholds <- if (is.numeric(exceed)) vapply(exceed, as_text, "") else exceed
  list(
    taus = numbers(tau),
    intervals = numbers(interval),
    thresholds = texts(thresholds),
    rank = rank,
    confidence = confidence,
    prefix = prefix
  )
}

qrp_score <- function(
  object,
  data,
  tau = NULL,
  interval = NULL,
  exceed = NULL,
  rank = FALSE,
  confidence = FALSE,
  prefix = "q",
  ...
) {
  arguments <- added_columns(tau, interval, exceed, rank, confidence, prefix)
  others <- c(if (rank) names(object$facts$kinds), if (is.character(exceed)) exceed)
  rows <- predictor_rows(object, data, others)
  scored <- call_model(object, "predict", list(arguments = arguments), rows, ...)$rows
  if (is_remote(rows)) {
    return(scored)
  }
  # Java may skip rows or reorder them, and its first column has their places.
  scored <- if (is.unsorted(scored[[1]])) scored[order(scored[[1]]), ] else scored
  data <- if (is.data.frame(data)) data else rows
  if (any(names(scored) %in% names(data))) {
    refuse(sprintf(
      "the data have a column `%s` already.",
      intersect(names(scored), names(data))[1]
    ))
  }
  if (nrow(scored) < nrow(data)) {
    data <- data[scored[[1]] + 1, , drop = FALSE]
  }
  data[names(scored)[-1]] <- scored[-1]
  data
}

# The columns that prediction adds, as a matrix with the data's row names.
predicted <- function(object, data, ...) {
  rows <- predictor_rows(object, data)
  scored <- qrp_score(object, rows, prefix = ".q", invalid = "keep", ...)
  if (inherits(scored, "tbl_spark")) {
    return(scored)
  }
  added <- as.matrix(if (is_remote(rows)) scored else scored[setdiff(names(scored), names(rows))])
  rownames(added) <- if (is.data.frame(data)) row.names(data) else seq_len(nrow(added))
  added
}

as_rq_shape <- function(quantiles, tau) {
  if (length(tau) == 1) {
    return(stats::setNames(quantiles[, 1], rownames(quantiles)))
  }
  colnames(quantiles) <- level_names(tau)
  quantiles
}

predict.qrp <- function(
  object,
  newdata = NULL,
  type = "Qhat",
  interval = "none",
  level = 0.95,
  tau = object$tau,
  stepfun = FALSE,
  rearrange = FALSE,
  scale = NULL,
  ...
) {
  if (inherits(newdata, "tbl_spark")) {
    return(qrp_score(object, newdata, tau, rearrange = rearrange, scale = scale, ...))
  }
  interval <- match.arg(interval, c("none", "confidence", "prediction"))
  tau <- sort(unique(numbers(tau)))
  values <- predicted(
    object,
    newdata %||% own_frame(object),
    tau = tau,
    rearrange = rearrange,
    scale = scale,
    level = level,
    confidence = interval == "confidence",
    interval = if (interval == "prediction") level
  )
  if (is.null(newdata)) {
    values <- stats::napredict(object$na.action, values)
  }
  if (interval != "none") {
    colnames(values) <- if (length(tau) == 1) {
      c("fit", "lower", "higher")
    } else {
      sub("^\\.", "", colnames(values))
    }
    values
  } else if (stepfun) {
    step_functions(values, tau, type)
  } else if (type %in% c("Fhat", "fhat")) {
    refuse("use `stepfun = TRUE`, or qrp_cdf() for a distribution with its bands.")
  } else if (is.null(newdata)) {
    as_fitted(values, tau)
  } else {
    as_rq_shape(values, tau)
  }
}

step_functions <- function(quantiles, tau, type) {
  if (!type %in% c("Qhat", "Fhat")) {
    refuse("a step function has the type \"Qhat\" or \"Fhat\".")
  }
  functions <- apply(quantiles, 1, simplify = FALSE, function(row) {
    if (type == "Qhat") {
      stats::stepfun(tau, c(row[1], row))
    } else {
      stats::stepfun(sort(row), c(tau[1], tau))
    }
  })
  if (length(functions) == 1) functions[[1]] else functions
}

fitted_quantiles <- function(object) {
  quantiles <- predicted(object, own_frame(object), rearrange = FALSE, scale = "formula")
  as_fitted(quantiles, object$tau)
}

# With several levels, rq() names neither the rows nor the columns of its fitted values.
as_fitted <- function(quantiles, tau) {
  if (length(tau) == 1) as_rq_shape(quantiles, tau) else unname(quantiles)
}

own_residuals <- function(object) {
  residuals <- as.double(own_frame(object)[["(response)"]]) - fitted_quantiles(object)
  if (is.matrix(residuals)) as_rq_shape(residuals, object$tau) else residuals
}

fitted.qrp <- function(object, ...) {
  stats::napredict(object$na.action, fitted_quantiles(object))
}

residuals.qrp <- function(object, ...) {
  stats::naresid(object$na.action, own_residuals(object))
}

# Parts that rq() stores are computed when they are asked for, since they can be large.
`$.qrp` <- function(x, name) {
  late <- c("residuals", "fitted.values", "rho")
  if (name %in% names(x) || is.na(pmatch(name, late))) {
    return(.subset2(x, name, exact = !startsWith(name, "coef")))
  }
  switch(
    late[pmatch(name, late)],
    residuals = own_residuals(x),
    fitted.values = fitted_quantiles(x),
    rho = if (is.null(x$weights)) x$loss else unweighted_loss(x)
  )
}

unweighted_loss <- function(object) {
  rows <- response_rows(object, object$model)
  rows[[object$facts$weights]] <- 1
  asked <- list(question = "evaluate")
  table_of(object, "ask", asked, rows, rearrange = FALSE, scale = "formula")$loss * nrow(rows)
}

model.matrix.qrp <- function(object, data = own_frame(object), ...) {
  design <- design_of(object, data)
  design[, colnames(design) != "(offset)", drop = FALSE]
}

# The model matrix, and then any offset.
design_of <- function(object, data) {
  design <- as.matrix(call_model(object, "design", rows = predictor_rows(object, data))$rows)
  dimnames(design) <- list(
    if (is.data.frame(data)) row.names(data),
    relabel(colnames(design), object$labels)
  )
  design
}
