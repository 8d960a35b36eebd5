# The arguments of rq() that mean something else here, or nothing.

rq_solvers <- c("br", "fn", "fnb", "pfn", "pfnb", "qfnb", "sfn", "ppro")

rq_levels <- function(tau) {
  if (is.numeric(tau) && length(tau) == 1 && isTRUE(tau < 0 || tau > 1)) {
    note("a tau outside [0, 1] asks for the whole process, which is fitted at the 99 percentiles.")
    return(1:99 / 100)
  }
  # As in rq(), 0 and 1 stand for the least and the greatest quantile.
  least <- .Machine$double.eps^(2 / 3)
  if (is.numeric(tau)) replace(tau, which(tau %in% 0:1), abs(tau[tau %in% 0:1] - least)) else tau
}

without_rq_options <- function(options, frame) {
  options[c("ci", "model", "alpha", "iid", "interp", "tcrit", "beta", "eps")] <- NULL
  method <- options[["method"]] %||% "exact"
  if (identical(method, "lasso")) {
    lambda <- options[["lambda"]]
    if (length(lambda) > 1 || length(lambda) == 1 && is.null(frame)) {
      refuse(
        "`lambda` takes one number, and a data frame. Use `lasso`, and `focus` for free terms."
      )
    }
    # rq() adds lambda / 2 times each coefficient's size to the summed loss.
    total <- if (is.null(options$weights)) nrow(frame) else sum(frame[[options$weights]])
    options$lasso <- if (is.null(lambda)) "auto" else lambda / 2 / total
    options$standardization <- is.null(lambda)
    options[c("method", "lambda")] <- NULL
  } else if (isTRUE(method %in% rq_solvers)) {
    options$method <- NULL
  } else if (isTRUE(method %in% c("fnc", "scad", "conquer"))) {
    refuse(sprintf(
      "qrp does not have rq()'s method \"%s\". See vignette(\"quantreg\", \"qrp\").",
      method
    ))
  }
  options
}
