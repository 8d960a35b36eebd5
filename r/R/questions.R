# Questions to a fitted model, which the Java package dev.qrp.questions answers.

target_names <- c("derivative", "order", "contrast", "smooth", "average", "weights", "sampled")

two_values <- function(value, argument) {
  if (!is.list(value) || length(value) != 1 || is.null(names(value)) || length(value[[1]]) != 2) {
    refuse(sprintf("`%s` takes a column and two values, as in list(x = c(1, 0)).", argument))
  }
  values <- value[[1]]
  texts(c(
    names(value),
    if (is.numeric(values)) vapply(values, as_text, "") else as.character(values)
  ))
}

# A question about a target. What else is in `...` changes the model's options.
ask_target <- function(object, question, arguments, at, ...) {
  keywords <- list(...)
  target <- Filter(Negate(is.null), keywords[intersect(names(keywords), target_names)])
  typical <- is.null(at) && length(c(arguments$choice$terms, arguments$choice$variables)) == 0
  inputs <- if (typical) unlist(lapply(object$recipes, `[[`, "inputs"))
  check_followed(
    object,
    c(target$derivative, names(target$contrast), arguments$choice$variables, inputs)
  )
  target$contrast <- if (!is.null(target$contrast)) two_values(target$contrast, "contrast")
  # The arguments of a marginal quantile are its own.
  if (length(target) > 0) {
    arguments <- c(arguments, if (question == "marginal") target else list(target = target))
  }
  rows <- point_rows(object, at, target$weights)
  options <- keywords[!names(keywords) %in% target_names]
  do.call(ask, c(list(object, question, arguments, rows), options))
}

ask <- function(object, question, arguments = NULL, rows = NULL, ...) {
  table_of(object, "ask", list(question = question, arguments = arguments), rows, ...)
}

choice_of <- function(object, term, variable, tau, between) {
  list(
    terms = unlabel(term, object),
    variables = texts(variable),
    taus = numbers(tau),
    between = numbers(between)
  )
}

qrp_curve <- function(
  object,
  at = NULL,
  ...,
  term = NULL,
  variable = NULL,
  tau = NULL,
  between = NULL,
  uniform = "both",
  rearrange = FALSE
) {
  choice <- choice_of(object, term, variable, tau, between)
  arguments <- list(choice = choice, uniform = uniform, rearrange = rearrange)
  ask_target(object, "curve", arguments, at, ...)
}

qrp_test <- function(
  object,
  term = NULL,
  null = "zero",
  at = NULL,
  ...,
  variable = NULL,
  tau = NULL,
  between = NULL
) {
  choice <- choice_of(object, term, variable, tau, between)
  ask_target(object, "test", list(choice = choice, hypothesis = null), at, ...)
}

qrp_cdf <- function(object, y, at = NULL, ...) {
  ask_target(object, "cdf", list(ys = numbers(y)), at, ...)
}

qrp_functional <- function(object, name, at = NULL, ..., tail = 0.95) {
  ask_target(object, "functional", list(name = name, tail = tail), at, ...)
}

qrp_marginal <- function(object, at = NULL, tau = NULL, ...) {
  ask_target(object, "marginal", list(taus = numbers(tau)), at %||% own_rows(object), ...)
}

own_rows <- function(object) {
  # A subset belongs to the fit alone, so a question would read all rows.
  whole <- is_remote(object$rows) && is.null(object$facts$given$subset)
  if (whole) object$rows else own_frame(object)
}

qrp_partial <- function(object, at, show = "region", tau = c(0.5, 0.5), ...) {
  ask(object, "partial", list(show = show, taus = numbers(tau)), point_rows(object, at), ...)
}

qrp_kernel <- function(object, loadings) {
  ask(object, "kernel", list(loadings = numbers(loadings)))
}

qrp_crossings <- function(object, at = NULL) {
  ask(object, "crossings", rows = point_rows(object, at %||% own_rows(object)))
}

qrp_evaluate <- function(object, data = NULL, by = NULL, interval = NULL, ...) {
  arguments <- list(by = by %||% "", intervals = numbers(interval))
  ask(object, "evaluate", arguments, response_rows(object, data %||% own_rows(object), by), ...)
}

qrp_conformalize <- function(object, data, coverage = 0.9, side = "both") {
  arguments <- list(coverages = numbers(coverage), side = side)
  with_model(object, call_model(object, "calibrate", arguments, response_rows(object, data)))
}

qrp_details <- function(
  object,
  what = c(
    "diagnostics",
    "effects",
    "penalties",
    "path",
    "calibration",
    "groups"
  )
) {
  table_of(object, match.arg(what))
}

qrp_group <- function(object, ...) {
  values <- c(list(...))
  columns <- unlist(object$facts$summary$groupCols)
  values <- if (is.null(names(values))) values else values[columns]
  reply <- call_model(object, "group", list(values = texts(vapply(values, as.character, ""))))
  with_model(unclass(object)[c("formula", "recipes", "labels")], reply)
}
