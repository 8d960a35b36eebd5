# emmeans and marginaleffects, which work from the model matrix and the joint covariance.

recover_data_fit <- function(object, data = NULL, params = NULL, ...) {
  frame <- data %||% stats::model.frame(object)
  terms <- stats::delete.response(stats::terms(object))
  # Any other name in the formula is a fixed value, such as a spline's knots.
  fixed <- setdiff(all.vars(terms), names(frame))
  emmeans::recover_data(
    object$call %||% quote(qrp()),
    terms,
    NULL,
    data = frame,
    params = c(params, fixed, "pi"),
    pwts = object$weights,
    ...
  )
}

emm_basis_fit <- function(object, trms, xlev, grid, tau = fitted_levels(object), se = NULL, ...) {
  object <- with_errors(object, se)
  table <- joint_table(object)
  if (!all(numbers(tau) %in% object$tau)) {
    refuse("`tau` must be among the fitted levels.")
  }
  chosen <- table$tau %in% numbers(tau)
  estimated <- chosen & !is.na(table$estimate)
  levels <- unique(table$tau[chosen])
  for_each_level <- function(matrix) kronecker(diag(length(levels)), matrix)
  list(
    X = for_each_level(stats::model.matrix(object, grid)),
    bhat = table$estimate[chosen],
    V = stats::vcov(object)[estimated, estimated, drop = FALSE],
    nbasis = if (all(estimated == chosen)) {
      estimability::all.estble
    } else {
      for_each_level(estimability::nonest.basis(stats::model.matrix(object)))
    },
    # A combination has the fewest degrees of freedom of its coefficients.
    dffun = function(k, dfargs) min(dfargs$df[k != 0], Inf),
    dfargs = list(df = table$df[estimated]),
    misc = list(ylevs = list(tau = levels))
  )
}

get_coef_fit <- function(model, ...) {
  all <- stats::setNames(as.vector(stats::coef(model)), row.names(joint_table(model)))
  all[!is.na(all)]
}

set_coef_fit <- function(model, coefs, ...) {
  model$coefficients[!is.na(model$coefficients)] <- coefs
  model
}

get_vcov_fit <- function(model, vcov = NULL, ...) {
  if (is.matrix(vcov) || isFALSE(vcov)) {
    return(if (is.matrix(vcov)) vcov)
  } else if (!is.null(vcov) && !isTRUE(vcov)) {
    refuse("choose the standard errors in the fit, with `se` or `cluster`.")
  }
  estimated <- !is.na(as.vector(stats::coef(model)))
  stats::vcov(model)[estimated, estimated, drop = FALSE]
}

# marginaleffects asks for the same rows again with each coefficient moved.
remembered_design <- function(model, newdata) {
  key <- list(model$held$key, predictor_rows(model, newdata))
  if (!identical(the$design$key, key)) {
    design <- design_of(model, key[[2]])
    if (anyNA(stats::coef(model))) {
      design[is.na(predicted(model, key[[2]])[, 1]), ] <- NA
    }
    the$design <- list(key = key, matrix = design)
  }
  the$design$matrix
}

get_predict_fit <- function(model, newdata, ...) {
  design <- remembered_design(model, as.data.frame(newdata))
  coefficients <- as.matrix(stats::coef(model))
  coefficients[is.na(coefficients)] <- 0
  coefficients[, !model$tau %in% fitted_levels(model)] <- NA
  if (ncol(design) > nrow(coefficients)) {
    coefficients <- rbind(coefficients, offset = 1)
  }
  rows <- data.frame(rowid = newdata$rowid %||% seq_len(nrow(design)), estimate = 0)
  rows <- rows[rep(seq_len(nrow(design)), length(model$tau)), ]
  rows$estimate <- as.vector(design %*% coefficients)
  if (length(model$tau) > 1) {
    rows$group <- rep(as.character(model$tau), each = nrow(design))
  }
  rows
}
