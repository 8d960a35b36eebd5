# A model as a folder, a report, a table or SQL.

qrp_save <- function(object, path, overwrite = FALSE) {
  if (!overwrite && file.exists(absolute(path))) {
    refuse(sprintf("%s exists already. To replace it, add `overwrite = TRUE`.", path))
  }
  computed <- names(Filter(function(recipe) is.call(recipe$expression), object$recipes))
  for (name in intersect(computed, unlist(object$facts$predictors))) {
    note(sprintf("R computed %s, so the saved model needs it as a column of that name.", name))
  }
  call_model(object, "save", list(path = absolute(path), overwrite = overwrite))
  invisible(path)
}

qrp_load <- function(path, sc = NULL) {
  reply <- call_java("load", list(path = absolute(path), byGroup = NULL), sc)
  formula <- tryCatch(
    stats::as.formula(reply$value[[1]]$summary$formula, globalenv()),
    # A model of Spark ML's features has none that R can read.
    error = function(unreadable) NULL
  )
  with_model(list(formula = formula), reply)
}

qrp_report <- function(object, path) {
  html <- if (inherits(object, "qrp_effects")) {
    attr(object, "report")
  } else {
    code <- paste(deparse(object$call %||% quote(qrp_load(path)), nlines = 10), collapse = "\n")
    call_model(object, "report", list(check = object$facts$check, code = code))$value
  }
  writeLines(html, path, useBytes = TRUE)
  invisible(path)
}

qrp_sql <- function(
  object,
  table,
  dialect = "spark",
  tau = NULL,
  interval = NULL,
  exceed = NULL,
  rank = FALSE,
  confidence = FALSE,
  prefix = "q",
  ...
) {
  arguments <- added_columns(tau, interval, exceed, rank, confidence, prefix)
  call_model(
    object,
    "export",
    list(table = table, dialect = dialect, arguments = arguments),
    ...
  )$value
}

qrp_table <- function(
  models,
  tau = NULL,
  keep = NULL,
  drop = NULL,
  digits = 3,
  format = "text",
  labels = NULL,
  stars = NULL
) {
  models <- if (inherits(models, "qrp")) list(models) else models
  shown <- Map(
    function(model, name) {
      described <- call_model(model, "tableModel", list(name = name))$value
      described$coefficients <- lapply(described$coefficients, function(row) {
        replace(row, "term", relabel(row$term, model$labels))
      })
      described
    },
    models,
    names(models) %||% sprintf("(%d)", seq_along(models))
  )
  arguments <- list(
    taus = numbers(tau),
    keep = texts(keep),
    drop = texts(drop),
    digits = digits,
    format = format,
    labels = texts(sprintf("%s=%s", names(labels), labels)),
    stars = numbers(stars)
  )
  call_java("table", list(arguments = arguments, models = unname(shown)))$value
}
