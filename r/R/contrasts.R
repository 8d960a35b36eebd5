# Writes a factor's contrasts into the formula, as C(g, sum) or C(g, cbind(...)).

factor_makers <- c(
  "factor",
  "as.factor",
  "ordered",
  "as.ordered",
  "relevel",
  "cut",
  "interaction",
  "addNA"
)
families <- c("contr.treatment", "contr.SAS", "contr.sum", "contr.helmert", "contr.poly")

# The term's value, if it may be a factor whose contrasts Java would not choose by itself.
contrasted_value <- function(term, translated, scope) {
  if (is.name(translated)) {
    return(scope$columns[[as.character(translated)]])
  }
  usual <- identical(unname(getOption("contrasts")), families[c(1, 5)]) &&
    is.null(scope$contrasts[[label_of(term)]]) &&
    !any(vapply(
      scope$columns[intersect(all.vars(translated), names(scope$columns))],
      is.ordered,
      NA
    ))
  if (!usual && head_of(term) %in% factor_makers && is_computable(term, scope)) {
    value_of(term, scope)
  }
}

with_contrasts <- function(term, translated, scope) {
  value <- contrasted_value(term, translated, scope)
  if (!is.factor(value) && !is.character(value) && !(is.logical(value) && !is.matrix(value))) {
    return(translated)
  }
  chosen <- scope$contrasts[[label_of(term)]] %||%
    attr(value, "contrasts") %||%
    getOption("contrasts")[[1 + is.ordered(value)]]
  if (identical(chosen, families[1]) && is.name(translated)) {
    return(translated)
  } else if (is.character(chosen) && chosen %in% families) {
    return(call("C", translated, as.name(sub("contr.", "", chosen, fixed = TRUE))))
  }
  value <- as.factor(value)
  stats::contrasts(value) <- chosen
  matrix <- as.matrix(stats::contrasts(value))
  columns <- lapply(seq_len(ncol(matrix)), function(j) unname(matrix[, j]))
  call("C", translated, as.call(c(quote(cbind), stats::setNames(columns, colnames(matrix)))))
}
