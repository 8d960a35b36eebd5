# The two uses of anova() in quantreg, each of which is one of qrp's Wald tests.

anova.qrp <- function(object, ..., test = "Wald", joint = TRUE, se = NULL) {
  fits <- list(object, ...)
  if (!all(vapply(fits, inherits, NA, "qrp")) || !identical(test, "Wald")) {
    refuse("anova() compares fits of qrp(), by Wald tests. Its options are `joint` and `se`.")
  }
  lapply(fits, check_single)
  same <- function(part) length(unique(lapply(fits, part))) == 1
  if (
    !same(stats::nobs) || !same(function(fit) fit$model[["(response)"]]) || !same(stats::weights)
  ) {
    refuse("the fits must have the same response, rows and weights.")
  }
  if (!same(all_but_terms)) {
    refuse("the fits must have the same offset and options, apart from their terms or tau.")
  } else if (same(terms_of)) {
    equal_slopes(fits, joint, se)
  } else if (same(function(fit) fit$tau)) {
    nested_models(fits, se)
  } else {
    refuse("the fits must have either the same terms or the same tau.")
  }
}

all_but_terms <- function(fit) {
  given <- fit$facts$given
  terms <- stats::terms(fit)
  list(
    given[sort(setdiff(names(given), c("formula", "quantileProbabilities")))],
    as.list(attr(terms, "variables"))[1 + attr(terms, "offset")]
  )
}

# quantreg keeps the numbers in `table`.
`$.qrp_anova` <- function(x, name) {
  if (name == "table") data.frame(ndf = x[[1]], Tn = x[[2]], pvalue = x[[3]]) else x[[name]]
}

wald_row <- function(object, terms, null) {
  tests <- suppressMessages(qrp_test(object, terms, null, tau = fitted_levels(object)))
  wald <- tests[tests$statistic == "wald", ]
  if (nrow(wald) == 0) {
    refuse("there are too many restrictions for a Wald test. Use fewer levels, or qrp_test().")
  }
  restrictions <- length(terms) * (length(fitted_levels(object)) - (null == "constant"))
  frame_of(list(Df = restrictions, "F value" = wald$value, "Pr(>F)" = wald$p_value))
}

estimated_terms <- function(object) {
  unique(object$table$term[!is.na(object$table$estimate)])
}

as_anova <- function(rows, names, heading) {
  table <- do.call(rbind, rows)
  row.names(table) <- names
  structure(table, heading = c(heading, ""), class = c("qrp_anova", "anova", "data.frame"))
}

equal_slopes <- function(fits, joint, se) {
  object <- fits[[1]]
  tau <- sort(unique(unlist(lapply(fits, `[[`, "tau"))))
  if (length(tau) == 1) {
    refuse("anova() needs several levels, or a second fit with fewer terms.")
  } else if (length(fits) > 1 || !is.null(se)) {
    object <- refit(object, tau = tau, se = se)
  }
  slopes <- setdiff(estimated_terms(object), "(Intercept)")
  sets <- if (joint) list(slopes) else as.list(slopes)
  as_anova(
    lapply(sets, wald_row, object = object, null = "constant"),
    if (joint) "all" else slopes,
    c(paste("Wald tests of equal slopes at tau =", toString(tau)), deparse1(object$formula))
  )
}

# As in quantreg, each smaller model is tested within the largest.
nested_models <- function(fits, se) {
  fits <- fits[order(-lengths(lapply(fits, estimated_terms)))]
  largest <- if (is.null(se)) fits[[1]] else refit(fits[[1]], se = se)
  rows <- lapply(fits[-1], function(smaller) {
    if (!all(estimated_terms(smaller) %in% estimated_terms(largest))) {
      refuse("the models are not nested: a smaller one has a coefficient that the largest lacks.")
    }
    wald_row(largest, setdiff(estimated_terms(largest), estimated_terms(smaller)), "zero")
  })
  formulas <- vapply(fits, function(fit) deparse1(fit$formula), "")
  as_anova(
    rows,
    paste("Model", seq_along(fits)[-1]),
    c(
      paste("Wald tests within model 1, at tau =", toString(largest$tau)),
      paste0("Model ", seq_along(fits), ": ", formulas)
    )
  )
}
