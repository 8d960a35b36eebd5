# From the arguments of a fit to its rows and its settings.

column_options <- c(
  "weights",
  "cluster",
  "counts",
  "time",
  "by",
  "segments",
  "censored_below",
  "censored_above"
)

# The options in `...`. Those that name columns stay unevaluated.
captured_options <- function(...) {
  options <- as.list(substitute(list(...)))[-1]
  names <- names(options) %||% character(length(options))
  for (i in which(!names %in% c(column_options, "subset"))) {
    options[i] <- list(...elt(i))
  }
  options
}

# As in rq(), names are found where the formula was made. The caller supplies any that are not.
env_of <- function(expression, scope, caller) {
  only_callers <- function(name) is_variable(name, scope, caller) && !is_variable(name, scope)
  if (any(vapply(all.vars(expression), only_callers, NA))) caller else scope$env
}

# The column names or the number for an option, from a name, a text, a formula or a vector.
column_option <- function(expression, option, scope, caller) {
  name <- label_of(expression)
  env <- env_of(expression, scope, caller)
  if (
    scope$remote &&
      head_of(expression) != "~" &&
      !all(vapply(all.vars(expression), is_variable, NA, scope, env))
  ) {
    return(if (is.name(expression)) name else as_text(translate_value(expression, scope)))
  }
  value <- if (is.language(expression)) value_of(expression, scope, env) else expression
  if (inherits(value, "formula")) {
    parts <- lapply(attr(stats::terms(value), "term.labels"), str2lang)
    unlist(lapply(parts, column_option, option, scope, caller))
  } else if (has_rows(value, scope)) {
    name <- if (is.language(expression)) name else paste0("(", option, ")")
    exact <- inherits(value, "integer64") && option %in% c("cluster", "by", "segments")
    scope$columns[[name]] <- if (exact) as.character(value) else value
    scope$required <- union(scope$required, name[option != "by"])
    name
  } else if (is.character(value)) {
    if (scope$remote) {
      value
    } else {
      unlist(lapply(lapply(value, as.name), column_option, option, scope, caller))
    }
  } else if (is.null(value) || startsWith(option, "censored") && length(value) == 1) {
    if (!is.null(value)) as_text(value)
  } else {
    refuse(sprintf("`%s` must name a column, or have a value for each row.", option))
  }
}

# The rows that `subset` and `na.action` leave, as model.frame() has them.
model_rows <- function(scope, subset, na_action, response) {
  inputs <- unique(unlist(lapply(scope$recipes, `[[`, "inputs")))
  raw <- Filter(
    is.atomic,
    sapply(inputs, function(x) value_of(as.name(x), scope), simplify = FALSE)
  )
  columns <- c(
    scope$columns,
    raw[setdiff(inputs, names(scope$columns))],
    "(response)" = list(response),
    "(row)" = list(seq_len(scope$count))
  )
  frame <- frame_of(lapply(Filter(Negate(is.null), columns), as_cells), scope$count)
  if (is.data.frame(scope$data) && nrow(scope$data) == scope$count) {
    attr(frame, "row.names") <- .row_names_info(scope$data, 0L)
  } else if (!is.null(names(response)) && !anyDuplicated(names(response))) {
    row.names(frame) <- names(response)
  }
  if (!is.null(subset)) {
    frame <- frame[subset, , drop = FALSE]
  }
  if (anyNA(frame[scope$required], recursive = TRUE)) {
    complete <- match.fun(na_action %||% "na.pass")(frame[scope$required])
    frame <- frame[row.names(complete), , drop = FALSE]
    frame[scope$required] <- complete
    attr(frame, "na.action") <- attr(complete, "na.action")
  }
  scope$kept <- frame[["(row)"]]
  frame[["(row)"]] <- NULL
  shrunk <- vapply(frame, has_empty_levels, NA)
  frame[shrunk] <- lapply(frame[shrunk], droplevels)
  frame
}

as_cells <- function(values) {
  if (inherits(values, "POSIXlt")) {
    as.POSIXct(values)
  } else if (is.matrix(values) && ncol(values) == 1 || length(dim(values)) == 1) {
    as.vector(values)
  } else {
    values
  }
}

# `pinned` and `in_r` are explained where formula.R uses them.
translated <- function(arguments, scope, pinned, in_r) {
  blank <- list(recipes = list(), columns = list(), labels = list(), required = character())
  list2env(c(blank, pinned = pinned, in_r = in_r), scope)
  options <- arguments$options
  term <- if (isTRUE(arguments$arms)) translate_variable else translate_term
  options$formula <- translate_formula(arguments$sections, scope, term)
  if (inherits(options$balance, "formula")) {
    terms <- options$balance[[length(options$balance)]]
    options$balance <- as_text(map_terms(terms, function(each) translate_term(each, scope)))
  }
  for (name in intersect(names(options), column_options)) {
    options[name] <- list(column_option(options[[name]], name, scope, arguments$caller))
  }
  options
}

prepare_remote <- function(arguments, scope) {
  options <- translated(arguments, scope, pinned = FALSE, in_r = FALSE)
  if (!is.null(arguments$subset)) {
    condition <- translate_value(arguments$subset, scope)
    options$subset <- if (is.character(condition)) {
      condition
    } else if (!is.null(condition)) {
      as_text(condition)
    }
  }
  if (identical(match.fun(arguments$na_action %||% "na.pass"), stats::na.fail)) {
    options$missing <- "error"
  }
  list(options = options, rows = scope$data)
}

prepare_local <- function(arguments, scope, in_r) {
  response <- arguments$sections$response
  response <- value_of(
    if (head_of(response) %in% c("Surv", "cbind")) response[[2]] else response,
    scope
  )
  scope$count <- NROW(response)
  scope$kept <- TRUE
  options <- translated(arguments, scope, pinned = FALSE, in_r)
  subset <- if (!is.null(arguments$subset)) {
    value_of(arguments$subset, scope, env_of(arguments$subset, scope, arguments$caller))
  }
  frame <- model_rows(scope, subset, arguments$na_action, response)
  weights <- if (!is.null(options$weights)) frame[[options$weights[1]]]
  if (
    is.null(options[["by"]]) &&
      (nrow(frame) < scope$count || !is.null(subset) || any(weights == 0, na.rm = TRUE))
  ) {
    options <- translated(arguments, scope, pinned = TRUE, in_r)
    frame <- model_rows(scope, subset, arguments$na_action, response)
  }
  list(options = options, frame = frame, rows = frame[names(scope$columns)], weights = weights)
}

# Runs `solve` on the prepared problem. Java refuses some terms that R accepts, such as the log of
# a negative number or an argument that it lacks, so then R computes the terms.
with_problem <- function(formula, data, arguments, solve) {
  formula <- stats::as.formula(formula, env = arguments$caller)
  if (length(formula) != 3) {
    refuse("the formula needs a response, as in y ~ x.")
  }
  scope <- new_scope(as_data(data), environment(formula) %||% arguments$caller)
  scope$contrasts <- arguments$contrasts
  arguments$sections <- sections_of(formula)
  if (!scope$remote && "." %in% all.vars(formula)) {
    roles <- arguments$options[setdiff(column_options, "weights")]
    named <- c(unlist(lapply(roles, all.vars)), unlist(Filter(is.character, roles)))
    arguments$sections <- without_dot(arguments$sections, setdiff(scope$names, named))
  }
  attempt <- function(in_r) {
    problem <- if (scope$remote) {
      prepare_remote(arguments, scope)
    } else {
      prepare_local(arguments, scope, in_r)
    }
    problem$formula <- stats::as.formula(formula_of(arguments$sections), scope$env)
    solve(c(problem, list(recipes = scope$recipes, labels = spelled(scope$labels))))
  }
  tryCatch(attempt(in_r = FALSE), qrp_input_error = function(refusal) {
    check_spelling(refusal, formula, scope)
    syntax <- c("~", "|", term_operators, all.vars(formula))
    if (scope$remote || all(all.names(formula) %in% syntax)) {
      stop(refusal)
    }
    attempt(in_r = TRUE)
  })
}

# Java gets only the columns that are used, so it cannot suggest another.
check_spelling <- function(refusal, formula, scope) {
  for (name in if (!scope$remote) setdiff(all.vars(formula), scope$names)) {
    if (startsWith(conditionMessage(refusal), sprintf("there is no column \"%s\"", name))) {
      refuse(paste0(
        sprintf("there is no column or variable `%s`.", name),
        nearest(name, scope$names)
      ))
    }
  }
}
