# The fit.

qrp <- function(
  formula,
  data,
  tau = 0.5,
  subset,
  weights,
  cluster,
  na.action,
  contrasts = NULL,
  ...
) {
  call <- match.call()
  data <- if (!missing(data)) data
  # rq() takes tau before data.
  if (is.numeric(data) && is.null(dim(data))) {
    swapped <- list(tau = data, data = if (!missing(tau)) tau)
    names(call) <- c("tau", "data", names(call))[match(names(call), c("data", "tau", names(call)))]
    tau <- swapped$tau
    data <- swapped$data
  }
  arguments <- list(
    options = c(
      list(tau = rq_levels(tau)),
      if (!missing(weights)) list(weights = substitute(weights)),
      if (!missing(cluster)) list(cluster = substitute(cluster)),
      captured_options(...)
    ),
    subset = if (!missing(subset)) substitute(subset),
    na_action = if (missing(na.action)) getOption("na.action") else na.action,
    contrasts = contrasts,
    caller = parent.frame()
  )
  with_problem(formula, data, arguments, function(problem) {
    options <- without_rq_options(problem$options, problem$frame)
    object <- list(
      call = call,
      formula = problem$formula,
      model = problem$frame,
      weights = problem$weights,
      na.action = attr(problem$frame, "na.action"),
      recipes = problem$recipes,
      labels = problem$labels,
      rows = problem$rows
    )
    fit_rows(object, list(given = as_settings(options, c("FIT", "BANDS", "SCORING", "GROUPS"))))
  })
}

fit_rows <- function(object, stage) {
  name <- if (length(stage$given$groupCols) > 0) "fitGroups" else "fit"
  with_model(object, call_java(name, list(stage = stage), object$rows, labels = object$labels))
}

# The same rows with other options.
refit <- function(object, ...) {
  if (is.null(object$rows)) {
    refuse("this needs another fit, and a loaded model has no rows.")
  }
  stage <- stage_of(object)
  changes <- as_settings(list(...), c("FIT", "BANDS"))
  stage$given[names(changes)] <- changes
  # The first fit has said what it found.
  suppressMessages(fit_rows(object, stage), classes = "qrp_note")
}

# quantreg chooses the standard errors after the fit, and qrp within it.
with_errors <- function(object, se = NULL, ...) {
  others <- list(...)
  if (isTRUE(se %in% c("rank", "iid", "BLB", "conquer", "extreme"))) {
    refuse(sprintf("qrp has no standard errors \"%s\". Use \"boot\", \"nid\" or \"ker\".", se))
  } else if (isFALSE(others[["hs"]]) || !(others[["bsmethod"]] %||% "xy") %in% c("xy", "wxy")) {
    refuse("qrp has only Hall and Sheather's bandwidth, and the bootstrap \"wxy\".")
  } else if (!is.null(others[["cluster"]])) {
    refuse("give `cluster` to the fit, as in update(fit, cluster = id).")
  }
  same <- is.null(se) || identical(se, object$facts$summary$standardErrors)
  if (same && is.null(others[["R"]])) object else refit(object, se = se, refits = others[["R"]])
}

# The object with the model that a call made. Its `held` files have the format of a saved model.
with_model <- function(object, reply) {
  object <- unclass(object)
  object$facts <- reply$value[[1]]
  object$held <- reply$models[[1]]
  object$tau <- unlist(object$facts$levels)
  if (!is.null(object$facts$summary$groupCols)) {
    return(structure(object, class = c("qrp_groups", "qrp")))
  }
  object$table <- suppressMessages(suppressWarnings(table_of(object, "coefficients")))
  # A level that the data cannot identify is in the table, but not in the model.
  object$tau <- unique(object$table$tau)
  object$coefficients <- by_level(object, object$table$estimate)
  object$loss <- at_all_levels(object, lapply(object$facts$summary$levels, `[[`, "loss"))
  structure(object, class = "qrp")
}

call_model <- function(object, name, arguments = list(), rows = NULL, ...) {
  if (!is.list(object) || is.null(object[["held"]])) {
    refuse("the model must come from qrp() or qrp_load().")
  }
  call_java(
    name,
    c(list(stage = stage_of(object, ...)), arguments),
    rows,
    object$held,
    object$labels
  )
}

table_of <- function(object, name, arguments = list(), rows = NULL, ...) {
  reply <- call_model(object, name, arguments, rows, ...)
  if (nzchar(reply$remark %||% "")) {
    note(reworded(reply$remark, object$labels))
  }
  table <- reply$rows %||% as_table(reply$value)
  for (column in intersect(c("term", "term1", "term2", "row", "column"), names(table))) {
    if (is.character(table[[column]])) table[[column]] <- relabel(table[[column]], object$labels)
  }
  table
}

fitted_levels <- function(object) {
  unlist(object$facts$levels)
}

at_all_levels <- function(object, values) {
  as_column(values)[match(object$tau, fitted_levels(object))]
}

terms_of <- function(object) {
  object$table$term[object$table$tau == object$tau[1]]
}

level_names <- function(tau) {
  short <- format(round(tau, 3))
  paste("tau=", if (anyDuplicated(short)) format(tau) else short)
}

# A column of the table of coefficients, in the shape of coef() for rq().
by_level <- function(object, values) {
  terms <- terms_of(object)
  if (length(object$tau) == 1) {
    return(stats::setNames(values, terms))
  }
  matrix(values, length(terms), byrow = TRUE, dimnames = list(terms, level_names(object$tau)))
}

qrp_plan <- function(formula, data, tau = 0.5, rows = 0, tolerance = 1, failure = 0.05, ...) {
  arguments <- plain_arguments(c(list(tau = tau), captured_options(...)), parent.frame())
  with_problem(formula, data, arguments, function(problem) {
    stage <- list(given = as_settings(problem$options, "FIT"))
    request <- list(stage = stage, rows = round(rows), tolerance = tolerance, failure = failure)
    plan <- call_java("plan", request, problem$rows, labels = problem$labels)$value
    as_table(stats::setNames(lapply(plan, list), snake_case(names(plan))))
  })
}

qrp_decompose <- function(formula, data, group, tau = NULL, ...) {
  parts <- two_values(group, "group")
  options <- c(list(tau = tau, segments = parts[[1]]), captured_options(...))
  with_problem(formula, data, plain_arguments(options, parent.frame()), function(problem) {
    problem$options$segments <- NULL
    stage <- list(given = as_settings(problem$options, c("FIT", "BANDS", "SCORING")))
    request <- list(stage = stage, question = "decompose", arguments = list(group = parts))
    as_table(call_java("ask", request, problem$rows, labels = problem$labels)$value)
  })
}

plain_arguments <- function(options, caller) {
  list(
    options = options[names(options) != "subset"],
    subset = options[["subset"]],
    na_action = getOption("na.action"),
    caller = caller
  )
}
