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
  # These rows have their computed columns already.
  object$recipes <- NULL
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
  se = NULL,
  ...
) {
  interval <- match.arg(interval, c("none", "confidence", "prediction"))
  check_prediction(type, stepfun, names(list(...)))
  object <- with_errors(object, if (type == "percentile") "boot" else se, ...)
  tau <- sort(unique(numbers(tau)))
  known <- setdiff(tau, setdiff(object$tau, fitted_levels(object)))
  score <- if (inherits(newdata, "tbl_spark")) qrp_score else predicted
  values <- score(
    object,
    newdata %||% own_frame(object),
    tau = known,
    rearrange = rearrange,
    scale = scale,
    level = level,
    confidence = interval == "confidence",
    interval = if (interval == "prediction") level
  )
  if (inherits(values, "tbl_spark")) {
    return(values)
  } else if (is.null(newdata)) {
    values <- stats::napredict(object$na.action, values)
  }
  if (interval != "none") {
    colnames(values) <- if (length(tau) == 1) {
      c("fit", "lower", "higher")
    } else {
      sub("^\\.", "", colnames(values))
    }
    return(values)
  }
  shape <- if (is.null(newdata)) as_fitted else as_rq_shape
  if (stepfun) {
    step_functions(values, known, type)
  } else {
    shape(values[, match(tau, known), drop = FALSE], tau)
  }
}

check_prediction <- function(type, stepfun, others) {
  unknown <- setdiff(others, c("R", "bsmethod", "hs", "cluster", "na.action"))
  if (length(unknown) > 0) {
    refuse(sprintf("predict() has no argument `%s`. The rows are `newdata`.", unknown[1]))
  } else if (
    !type %in% c("Qhat", "none", "direct", "percentile", "response", if (stepfun) "Fhat")
  ) {
    refuse(sprintf("the type \"%s\" is not offered here. See ?predict.qrp, and ?qrp_cdf.", type))
  }
}

step_functions <- function(quantiles, tau, type) {
  functions <- apply(quantiles, 1, simplify = FALSE, function(row) {
    if (type != "Fhat") {
      stats::stepfun(tau, c(row[1], row))
    } else {
      stats::stepfun(sort(row), c(tau[1], tau))
    }
  })
  if (length(functions) == 1) functions[[1]] else functions
}

fitted_quantiles <- function(object) {
  quantiles <- predicted(object, own_frame(object), rearrange = FALSE, scale = "formula")
  as_fitted(quantiles[, match(object$tau, fitted_levels(object)), drop = FALSE], object$tau)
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
  late <- c("residuals", "fitted.values", "rho", "x", "y", "terms")
  if (name %in% names(x) || is.na(pmatch(name, late))) {
    return(.subset2(x, name, exact = !startsWith(name, "coef")))
  }
  switch(
    late[pmatch(name, late)],
    residuals = own_residuals(x),
    fitted.values = fitted_quantiles(x),
    x = stats::model.matrix(x),
    y = stats::setNames(own_frame(x)[["(response)"]], row.names(own_frame(x))),
    terms = stats::terms(x),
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
