# Turns a formula of R into one that Java can read by itself. Terms that Java knows stay as they
# are, so that a saved model can compute them. Fixed values are written out, and R computes the
# rest as columns. The scope gathers the `recipes` of the columns, and the `labels` of the terms.

term_operators <- c("+", "-", "*", "/", ":", "^", "%in%", "(")
value_operators <- c(
  "+",
  "-",
  "*",
  "/",
  "^",
  "%%",
  "%/%",
  "%in%",
  "(",
  "<",
  "<=",
  ">",
  ">=",
  "==",
  "!=",
  "&",
  "|",
  "!"
)
keepers_of_missing <- c("impute", "coalesce", "is.na", "addNA", "%in%")


# A loop follows the left operands, since a sum of many terms is too deep for recursion.
map_terms <- function(terms, change) {
  steps <- list()
  while (head_of(terms) %in% term_operators && length(terms) == 3) {
    steps <- c(list(terms), steps)
    terms <- terms[[2]]
  }
  result <- if (head_of(terms) %in% term_operators) {
    as.call(list(terms[[1]], map_terms(terms[[2]], change)))
  } else if (is.numeric(terms)) {
    terms
  } else {
    change(terms)
  }
  for (step in steps) {
    result <- as.call(list(step[[1]], result, map_terms(step[[3]], change)))
  }
  result
}

# The parts of y ~ terms | absorbed | endogenous ~ instruments. Those that it lacks are NULL.
sections_of <- function(formula) {
  instrumented <- head_of(formula[[2]]) == "~"
  main <- if (instrumented) formula[[2]] else formula
  bars <- list(main[[3]])
  while (head_of(bars[[1]]) == "|") {
    bars <- c(as.list(bars[[1]])[-1], bars[-1])
  }
  list(
    response = main[[2]],
    bars = bars,
    instruments = if (instrumented) formula[[3]],
    absorbed = seq_along(bars) > 1 & seq_along(bars) <= length(bars) - instrumented
  )
}

joined <- function(expressions, operator) {
  Reduce(function(left, right) call(operator, left, right), expressions)
}

formula_of <- function(sections) {
  main <- call("~", sections$response, joined(sections$bars, "|"))
  if (is.null(sections$instruments)) main else call("~", main, sections$instruments)
}

without_dot <- function(sections, columns) {
  taken <- lapply(c(sections$response, sections$bars[-1], sections$instruments), all.vars)
  rest <- joined(lapply(setdiff(columns, unlist(taken)), as.name), "+") %||% 1
  if (identical(sections$bars[[1]], quote(.))) {
    sections$bars[[1]] <- rest
  } else {
    sections$bars[[1]] <- map_terms(sections$bars[[1]], function(term) {
      if (identical(term, quote(.))) call("(", rest) else term
    })
  }
  sections
}

as_text <- function(expression) {
  deparse1(expression, backtick = TRUE, control = "digits17")
}

as_constant <- function(value, expression) {
  if (is.list(value) && identical(names(value), c("alpha", "norm2"))) {
    return(as.call(c(quote(list), value)))
  } else if (inherits(value, "Date")) {
    joined_dates <- lapply(format(value), function(day) call("as.Date", day))
    return(if (length(value) == 1) joined_dates[[1]] else as.call(c(quote(c), joined_dates)))
  } else if (!is.null(value) && (!is.atomic(value) || is.matrix(value) || length(value) > 2000)) {
    refuse(sprintf(
      "%s is no short list, and does not have a value for each row.",
      as_text(expression)
    ))
  }
  value <- as.vector(value)
  if (is.numeric(value) && length(value) == 1 && isTRUE(value < 0)) call("(", value) else value
}

# A column that is sent to Java, or else a fixed value.
evaluated <- function(expression, scope, required) {
  value <- value_of(expression, scope)
  if (!has_rows(value, scope)) {
    return(as_constant(value, expression))
  }
  name <- label_of(expression)
  scope$recipes[[name]] <- list(
    expression = if (is.call(expression)) stats::makepredictcall(value, expression) else expression,
    inputs = row_variables(expression, scope)
  )
  scope$columns[[name]] <- value
  scope$required <- union(scope$required, name[required])
  as.name(name)
}

is_left_to_java <- function(expression, scope) {
  head <- head_of(expression)
  if (!head %in% c(value_operators, unlist(vocabulary()$functions))) {
    scope$remote && length(row_variables(expression, scope)) > 0
  } else if (scope$remote) {
    !is_callers_function(expression, scope) ||
      refuse(sprintf("your own function `%s` can only be used on a data frame.", head))
  } else {
    !is_callers_function(expression, scope) && !differs_in_java(expression, scope)
  }
}

# The calls that Java knows, but would compute otherwise than R does on these data.
differs_in_java <- function(expression, scope) {
  first <- function() {
    if (length(expression) > 1 && is_computable(expression[[2]], scope)) {
      value_of(expression[[2]], scope)
    }
  }
  inputs <- function() lapply(lapply(row_variables(expression, scope), as.name), value_of, scope)
  switch(
    head_of(expression),
    c = ,
    seq = TRUE,
    # Java has only the rows that are fitted.
    mean = ,
    sd = ,
    var = ,
    median = ,
    min = ,
    max = ,
    range = ,
    quantile = scope$pinned,
    poly = ,
    polym = scope$pinned && length(row_variables(expression, scope)) > 1,
    # These can have a value where an input has none.
    ifelse = ,
    "|" = ,
    "&" = anyNA(inputs(), recursive = TRUE) && is_computable(expression, scope),
    factor = "exclude" %in% names(expression),
    # A factor's codes count the categories that have no rows.
    as.integer = ,
    as.numeric = ,
    as.double = ,
    relevel = is.factor(first()) &&
      (scope$pinned || has_empty_levels(first())) &&
      !is.character(as.list(expression)[-1:-2][1][[1]]),
    as.Date = inherits(first(), "POSIXt"),
    FALSE
  )
}

# R finds knots, breaks and scales before it drops rows, and Java after. So they are written out.
pinned <- function(expression, scope) {
  learns <- head_of(expression) %in% c("bs", "ns", "poly", "scale", "cut")
  if (!scope$pinned || !learns || !is_computable(expression, scope)) {
    return(expression)
  } else if (head_of(expression) == "cut") {
    return(pinned_breaks(match.call(cut.default, expression), value_of(expression, scope), scope))
  }
  settled <- stats::makepredictcall(value_of(expression, scope), expression)
  if ("knots" %in% names(settled) && length(settled$knots) == 0) {
    settled$knots <- NULL
  }
  settled
}

pinned_breaks <- function(call, value, scope) {
  x <- value_of(call$x, scope)
  if (is.numeric(x) && is.factor(value) && length(value_of(call$breaks, scope)) == 1) {
    ends <- range(x, na.rm = TRUE)
    inner <- seq(ends[1], ends[2], length.out = nlevels(value) + 1)[-c(1, nlevels(value) + 1)]
    call$breaks <- sort(c(inner, ends + c(-1, 1) * diff(ends) / 1000))
    call$labels <- levels(value)
  }
  call
}

translate_value <- function(expression, scope, required = TRUE) {
  if (is.name(expression)) {
    name <- as.character(expression)
    known <- nzchar(name) && (!scope$remote && name %in% scope$names || is_variable(name, scope))
    if (known) evaluated(expression, scope, required) else expression
  } else if (!is.call(expression)) {
    if (is.null(expression)) NULL else as_constant(expression, expression)
  } else if (is_left_to_java(expression, scope)) {
    required <- required && !head_of(expression) %in% keepers_of_missing
    expression <- pinned(expression, scope)
    as.call(c(expression[[1]], lapply(as.list(expression)[-1], translate_value, scope, required)))
  } else {
    evaluated(expression, scope, required)
  }
}

translate_variable <- function(expression, scope) {
  in_r <- scope$in_r && head_of(expression) != "offset" && is_computable(expression, scope)
  translated <- if (in_r) evaluated(expression, scope, TRUE) else translate_value(expression, scope)
  if (!is.language(translated) || head_of(translated) == "(" && is.numeric(translated[[2]])) {
    refuse(sprintf(
      "%s is not a column, and does not have a value for each row.",
      as_text(expression)
    ))
  }
  translated
}

translate_term <- function(term, scope) {
  translated <- translate_variable(term, scope)
  if (!scope$remote) {
    translated <- with_contrasts(term, translated, scope)
  }
  label <- deparse1(term, backtick = TRUE)
  if (as_text(translated) != label) {
    scope$labels[[as_text(translated)]] <- label
  }
  translated
}

translate_formula <- function(sections, scope, term = translate_term) {
  terms <- function(part, change) map_terms(part, function(each) change(each, scope))
  response <- sections$response
  sections$response <- if (head_of(response) %in% c("Surv", "cbind")) {
    as.call(c(as.name(head_of(response)), lapply(as.list(response)[-1], translate_variable, scope)))
  } else {
    translate_variable(response, scope)
  }
  sections$bars <- Map(
    function(part, absorbed) terms(part, if (absorbed) translate_variable else term),
    sections$bars,
    sections$absorbed
  )
  sections$instruments <- if (!is.null(sections$instruments)) terms(sections$instruments, term)
  as_text(formula_of(sections))
}

# R's names of the terms, by the names that Java gives them.
spelled <- function(labels) {
  if (length(labels) == 0) {
    return(character())
  }
  names <- unlist(call_java("spelled", list(terms = texts(names(labels))))$value)
  stats::setNames(unlist(labels, use.names = FALSE), names)
}

# The longest name is tried first, since one may stand inside another.
relabel <- function(text, labels) {
  if (length(labels) == 0 || length(text) == 0) {
    return(text)
  }
  longest <- names(labels)[order(-nchar(names(labels)))]
  pattern <- paste0("(?<![[:alnum:]._])(", paste0("\\Q", longest, "\\E", collapse = "|"), ")")
  distinct <- changed <- unique(text[!is.na(text)])
  found <- gregexpr(pattern, distinct, perl = TRUE)
  regmatches(changed, found) <- lapply(regmatches(distinct, found), function(x) unname(labels[x]))
  changed[match(text, distinct)]
}

# Java's name of each coefficient or term.
unlabel <- function(names, object) {
  terms <- unlist(object$facts$terms)
  known <- c(terms, names(object$labels))
  place <- match(names, c(relabel(terms, object$labels), object$labels))
  parts <- strsplit(as.character(names), ":", fixed = TRUE)
  products <- vapply(
    parts,
    function(part) {
      paste(c(names(object$labels), part)[match(part, c(object$labels, part))], collapse = ":")
    },
    ""
  )
  texts(ifelse(is.na(place), products, known[place]))
}
