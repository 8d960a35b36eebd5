# What R's generic functions read of a fit.

print.qrp <- function(x, ...) {
  if (!is.null(x$call)) {
    cat("Call:\n", paste(deparse(x$call, nlines = 10), collapse = "\n"), "\n\n", sep = "")
  }
  if (inherits(x, "qrp_groups")) {
    writeLines(x$facts$text)
  } else {
    cat("Coefficients:\n")
    print(stats::coef(x), ...)
    writeLines(c("", overview_of(x)[1]))
  }
  invisible(x)
}

overview_of <- function(object) {
  reworded(unlist(object$facts$overview$sentences)[-1], object$labels)
}

coef.qrp_groups <- function(object, ...) {
  table_of(object, "coefficients")
}

as.data.frame.qrp <- function(x, ...) {
  coefficient_table(x)
}

coefficient_table <- function(object, level = NULL) {
  settings <- c(object$facts$given, object$facts$defaults)
  if (is.null(object$table) || !is.null(level) && level != settings$confidenceLevel) {
    suppressMessages(table_of(object, "coefficients", level = level))
  } else {
    object$table
  }
}

check_single <- function(object) {
  if (inherits(object, "qrp_groups")) {
    refuse("this needs one model. Take it from the model by group with qrp_group().")
  }
}

# The table in the order of as.vector(coef(object)), with the row names of vcov().
joint_table <- function(object, level = NULL) {
  check_single(object)
  table <- coefficient_table(object, level)
  table <- table[order(table$tau), ]
  levels <- level_names(object$tau)[match(table$tau, object$tau)]
  names <- if (length(object$tau) == 1) table$term else paste0(levels, ":", table$term)
  row.names(table) <- make.unique(names)
  table
}

confint.qrp <- function(object, parm, level = 0.95, uniform = FALSE, ...) {
  table <- joint_table(with_errors(object, ...), level)
  if (!missing(parm)) {
    place <- match(table$term, chosen_terms(terms_of(object), parm))
    table <- table[order(table$tau, place, na.last = NA), ]
  }
  limits <- as.matrix(table[paste0(if (uniform) "band_", c("lower", "upper"))])
  colnames(limits) <- paste(format(100 * c(1 - level, 1 + level) / 2, trim = TRUE, digits = 3), "%")
  limits
}

chosen_terms <- function(terms, parm) {
  chosen <- if (is.character(parm)) parm else terms[parm]
  if (!all(chosen %in% terms)) {
    refuse(sprintf("the model has no coefficient `%s`.", setdiff(chosen, terms)[1]))
  }
  chosen
}

vcov.qrp <- function(object, ...) {
  object <- with_errors(object, ...)
  names <- row.names(joint_table(object))
  values <- as_column(call_model(object, "ask", list(question = "vcov"))$value$value)
  # Java has the fitted levels within each term.
  known <- which(object$table$tau %in% fitted_levels(object))
  place <- match(order(object$table$tau), known)
  structure(
    matrix(values, length(known))[place, place, drop = FALSE],
    dimnames = list(names, names)
  )
}

logLik.qrp <- function(object, ...) {
  check_single(object)
  structure(
    at_all_levels(object, object$facts$logLikelihoods),
    class = "logLik",
    df = sum(!is.na(object$table$estimate)) / length(fitted_levels(object)),
    nobs = stats::nobs(object)
  )
}

extractAIC.qrp <- function(fit, scale, k = 2, ...) {
  c(attr(stats::logLik(fit), "df"), stats::AIC(fit, k = k))
}

nobs.qrp <- function(object, ...) {
  facts <- object$facts$summary
  facts$rows - facts$zeroWeightRows %||% 0
}

formula.qrp <- function(x, ...) {
  x$formula
}

terms.qrp <- function(x, ...) {
  stats::terms(x$formula)
}

model.frame.qrp <- function(formula, ...) {
  frame <- own_frame(formula)
  frame[["(response)"]] <- NULL
  frame
}
