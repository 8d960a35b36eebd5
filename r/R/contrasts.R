# Writes a factor's contrasts into the formula, as C(g, sum) or C(g, cbind(...)).

families <- c("contr.treatment", "contr.SAS", "contr.sum", "contr.helmert", "contr.poly")

has_empty_levels <- function(values) {
  is.factor(values) && any(tabulate(values, nlevels(values)) == 0)
}

# The term's value, unless Java would surely choose its contrasts as R does.
contrasted_value <- function(term, translated, scope) {
  if (is.name(translated)) {
    return(scope$columns[[as.character(translated)]])
  }
  inputs <- scope$columns[intersect(all.vars(translated), names(scope$columns))]
  coded <- vapply(inputs, function(x) is.ordered(x) || !is.null(attr(x, "contrasts")), NA)
  usual <- identical(unname(getOption("contrasts")), families[c(1, 5)]) &&
    is.null(scope$contrasts[[label_of(term)]]) &&
    !any(coded)
  if (!usual && head_of(term) != "C" && is_computable(term, scope)) value_of(term, scope)
}

with_contrasts <- function(term, translated, scope) {
  value <- contrasted_value(term, translated, scope)
  if (!is.factor(value) && !is.character(value) && !(is.logical(value) && !is.matrix(value))) {
    return(translated)
  }
  # As in model.frame(), a factor that loses a category loses its own contrasts.
  value <- if (is.character(value)) factor(value) else value
  fitted <- value[scope$kept]
  value <- if (has_empty_levels(fitted)) droplevels(fitted) else value
  chosen <- scope$contrasts[[label_of(term)]] %||%
    attr(value, "contrasts") %||%
    getOption("contrasts")[[1 + is.ordered(value)]]
  if (identical(chosen, families[1]) && (is.name(translated) || !is.ordered(value))) {
    translated
  } else if (is.character(chosen) && chosen %in% families) {
    call("C", translated, as.name(sub("contr.", "", chosen, fixed = TRUE)))
  } else {
    call("C", translated, written_out(chosen, as.factor(value), label_of(term)))
  }
}

written_out <- function(chosen, value, label) {
  if (is.numeric(chosen) && NCOL(chosen) < nlevels(value) - 1 && NROW(chosen) == nlevels(value)) {
    refuse(sprintf("`%s` has too few contrasts. Make each a column of numbers instead.", label))
  }
  # A matrix may fit only once the rows are known.
  if (is.numeric(chosen) && NROW(chosen) != nlevels(value)) {
    return(as.call(c(quote(cbind), unname(as.data.frame(chosen)))))
  }
  stats::contrasts(value) <- chosen
  matrix <- as.matrix(stats::contrasts(value))
  columns <- lapply(seq_len(ncol(matrix)), function(j) unname(matrix[, j]))
  as.call(c(quote(cbind), stats::setNames(columns, colnames(matrix))))
}
