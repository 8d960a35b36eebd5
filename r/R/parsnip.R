# The engine "qrp" of parsnip's linear_reg(), in the mode "quantile regression".

register_parsnip <- function(...) {
  mode <- "quantile regression"
  engines <- parsnip::get_from_env("linear_reg")
  if (!mode %in% engines$mode || "qrp" %in% engines$engine) {
    return(invisible())
  }
  parsnip::set_model_engine("linear_reg", mode, "qrp")
  parsnip::set_dependency("linear_reg", "qrp", "qrp", mode)
  parsnip::set_model_arg(
    "linear_reg",
    "qrp",
    "penalty",
    "lasso",
    list(pkg = "dials", fun = "penalty"),
    FALSE
  )
  parsnip::set_fit(
    "linear_reg",
    mode,
    "qrp",
    list(
      interface = "formula",
      protect = c("formula", "data", "weights"),
      func = c(pkg = "qrp", fun = "qrp"),
      defaults = list(tau = quote(quantile_levels))
    )
  )
  parsnip::set_encoding(
    "linear_reg",
    mode,
    "qrp",
    list(
      predictor_indicators = "none",
      compute_intercept = FALSE,
      remove_intercept = FALSE,
      allow_sparse_x = FALSE
    )
  )
  parsnip::set_pred(
    "linear_reg",
    mode,
    "qrp",
    "quantile",
    list(
      pre = NULL,
      post = as_quantile_predictions,
      func = c(fun = "predict"),
      args = list(object = quote(object$fit), newdata = quote(new_data))
    )
  )
}

as_quantile_predictions <- function(quantiles, object) {
  tibble::tibble(
    .pred_quantile = hardhat::quantile_pred(unname(as.matrix(quantiles)), object$fit$tau)
  )
}
