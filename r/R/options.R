# Options, which Options.java declares. In R each has the name of its flag or of its parameter.

vocabulary <- function() {
  the$vocabulary <- the$vocabulary %||% call_java("vocabulary")$value
  the$vocabulary
}

snake_case <- function(names) {
  tolower(gsub("([A-Z])", "_\\1", names))
}

camel_case <- function(names) {
  gsub("_([a-z])", "\\U\\1", names, perl = TRUE)
}

find_option <- function(name, value, scopes) {
  options <- Filter(function(option) option$scope %in% scopes, vocabulary()$options)
  field <- function(key) vapply(options, `[[`, "", key)
  # The flag of a truth value may mean its opposite.
  flags <- ifelse(field("type") == "Boolean", "", sub("^--([^ ]+).*", "\\1", field("flag")))
  known <- c(snake_case(field("name")), chartr("-", "_", flags))
  wanted <- switch(
    name,
    tau = "taus",
    by = "group_cols",
    cluster = "cluster_cols",
    not_na = "not_missing",
    lasso = if (is.numeric(value)) "reg_param" else "lasso",
    name
  )
  if (!nzchar(name)) {
    refuse("an argument has no name. Options must be given by name.")
  } else if (!wanted %in% known) {
    refuse(paste0(sprintf("there is no option `%s` here.", name), nearest(name, known)))
  }
  rep(options, 2)[[match(wanted, known)]]
}

# seq() leaves levels such as 0.15000000000000002.
numbers <- function(values) {
  if (!is.null(values) && (!is.numeric(values) || anyNA(values))) {
    refuse(sprintf("numbers are needed in place of %s.", deparse1(utils::head(values))))
  }
  I(signif(as.double(values), 15))
}

texts <- function(values) {
  I(enc2utf8(as.character(values)))
}

as_settings <- function(values, scopes) {
  settings <- structure(list(), names = character())
  names <- names(values) %||% character(length(values))
  for (i in which(!vapply(values, is.null, NA))) {
    value <- values[[i]]
    option <- find_option(names[i], value, scopes)
    if (!endsWith(option$type, "[]") && (length(value) != 1 || is.na(value))) {
      refuse(sprintf("`%s` takes one value.", names[i]))
    }
    settings[[option$name]] <- switch(
      option$type,
      "double[]" = numbers(value),
      "String[]" = texts(value),
      String = as.character(value),
      value
    )
  }
  settings
}

# A model's settings, with those of the options that a fitted model can change.
stage_of <- function(object, ...) {
  stage <- object$facts[c("uid", "given", "defaults")]
  changes <- as_settings(list(...), c("BANDS", "SCORING"))
  stage$given[names(changes)] <- changes
  stage
}

qrp_file <- function(path, ...) {
  reading <- list(...)
  lists <- names(reading) %in% c("missing", "not_missing", "text", "numeric")
  reading[lists] <- lapply(reading[lists], texts)
  names(reading) <- camel_case(names(reading))
  structure(
    c(list(path = absolute(path)), if (length(reading) > 0) list(reading = reading)),
    class = "qrp_file"
  )
}

# Java's folder is the one in which it started, and R may have moved since.
absolute <- function(path) {
  if (!is.character(path) || length(path) != 1 || !nzchar(path)) {
    refuse("a path must be one text.")
  }
  path <- path.expand(path)
  if (grepl("^(/|[A-Za-z][A-Za-z0-9+.-]*:/)", path)) path else file.path(getwd(), path)
}
