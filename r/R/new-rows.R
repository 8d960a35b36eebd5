# The columns that a fitted model reads of other rows.

new_rows <- function(object, data, wanted) {
  data <- as_data(data)
  if (is_remote(data) || is.null(data)) {
    return(data)
  }
  if (!is.data.frame(data)) {
    # One value serves every point.
    count <- max(vapply(as.list(data), NROW, 0))
    data <- frame_of(
      lapply(data, function(x) if (NROW(x) == 1 && !is.matrix(x)) rep(x, count) else x),
      count
    )
  }
  wanted <- unique(Filter(nzchar, unlist(wanted)))
  columns <- lapply(stats::setNames(nm = wanted), function(name) {
    recipe <- object$recipes[[name]]
    computed <- is.call(recipe$expression) &&
      length(recipe$inputs) > 0 &&
      all(recipe$inputs %in% names(data)) &&
      !is_own_frame(object, data)
    values <- if (computed) {
      eval(recipe$expression, data, environment(object$formula))
    } else {
      data[[name]]
    }
    if (is.null(values) && is.call(recipe$expression) && any(recipe$inputs %in% names(data))) {
      refuse(sprintf("%s needs the column `%s`.", name, setdiff(recipe$inputs, names(data))[1]))
    } else if (!is.null(values) && NROW(values) != nrow(data)) {
      refuse(sprintf("`%s` has %d values for %d rows.", name, NROW(values), nrow(data)))
    }
    as_cells(values)
  })
  frame_of(Filter(Negate(is.null), columns), nrow(data))
}

# The fitted rows have their computed columns already.
is_own_frame <- function(object, data) {
  identical(data, object$model)
}

predictor_rows <- function(object, data, ...) {
  new_rows(object, data, list(object$facts$predictors, object$facts$summary$groupCols, ...))
}

point_rows <- function(object, data, ...) {
  predictor_rows(object, data, object$facts$weights, object$facts$dependence, ...)
}

response_rows <- function(object, data, ...) {
  point_rows(object, data, names(object$facts$kinds), object$facts$given$countCol, ...)
}

own_frame <- function(object) {
  object$model %||%
    refuse(
      paste(
        "a model that was loaded, or fitted to a file or on Spark, keeps no rows.",
        "Give the call some, as in qrp_score(fit, data)."
      )
    )
}

# Java cannot follow a variable into a column that R has computed from it.
check_followed <- function(object, variables) {
  for (name in names(Filter(function(recipe) is.call(recipe$expression), object$recipes))) {
    hidden <- intersect(variables, object$recipes[[name]]$inputs)
    if (length(hidden) > 0 && name %in% object$facts$predictors) {
      refuse(sprintf(
        "R computes %s, so qrp cannot vary `%s` by itself. Give the points in `at`, or use %s.",
        name,
        hidden[1],
        "marginaleffects"
      ))
    }
  }
}
