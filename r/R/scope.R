# Where the names of a formula are found: in the data, and then in the caller's environment.

is_remote <- function(data) {
  inherits(data, c("qrp_file", "tbl_spark"))
}

as_data <- function(data) {
  if (is.character(data) && !is.matrix(data)) {
    qrp_file(data)
  } else if (is.null(data) || is.list(data) || is.environment(data)) {
    data
  } else if (is.matrix(data) || is.object(data)) {
    as.data.frame(data)
  } else {
    refuse("`data` must be a data frame, a path or a Spark table.")
  }
}

# Each expression is evaluated once, so that one with random numbers has one value.
new_scope <- function(data, env) {
  scope <- new.env(parent = emptyenv())
  scope$remote <- is_remote(data)
  scope$data <- data
  scope$env <- env
  scope$values <- list()
  # A file is opened for its names only if the caller has a variable that they could hide.
  delayedAssign(
    "names",
    assign.env = scope,
    if (inherits(data, "qrp_file")) {
      unlist(suppressMessages(suppressWarnings(call_java("columns", rows = data)))$value)
    } else {
      if (scope$remote) colnames(data) else names(data)
    }
  )
  scope
}

label_of <- function(expression) {
  if (is.name(expression)) as.character(expression) else deparse1(expression)
}

value_of <- function(expression, scope, env = scope$env) {
  key <- deparse1(expression, backtick = TRUE)
  if (!key %in% names(scope$values)) {
    scope$values[key] <- list(tryCatch(
      eval(expression, if (!scope$remote) scope$data, env),
      error = function(failure) {
        refuse(sprintf("%s cannot be computed: %s", key, conditionMessage(failure)))
      }
    ))
  }
  scope$values[[key]]
}

# Whether a name is one of the caller's own values, which no column hides.
is_variable <- function(name, scope, env = scope$env) {
  exists(name, env) && !is.function(get(name, env)) && !name %in% scope$names
}

has_rows <- function(value, scope) {
  !scope$remote && (is.atomic(value) || inherits(value, "POSIXlt")) && NROW(value) == scope$count
}

# The names in an expression that have a value for each row.
row_variables <- function(expression, scope) {
  Filter(
    function(name) {
      if (is_variable(name, scope)) {
        value <- get(name, scope$env)
        !scope$remote && (has_rows(value, scope) || is.list(value) && NROW(value) == scope$count)
      } else {
        name %in% scope$names
      }
    },
    all.vars(expression)
  )
}

head_of <- function(expression) {
  if (is.call(expression)) sub("^[A-Za-z0-9.]+::", "", deparse1(expression[[1]])) else ""
}

# Java has its own version of the functions of R's packages, but not of the caller's.
is_callers_function <- function(expression, scope) {
  found <- if (is.name(expression[[1]])) get0(head_of(expression), scope$env, mode = "function")
  !is.null(found) && !is.primitive(found) && !isNamespace(environment(found))
}

is_computable <- function(expression, scope) {
  !is.null(tryCatch(suppressWarnings(value_of(expression, scope)), qrp_error = function(e) NULL))
}
