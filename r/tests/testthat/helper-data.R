quantreg_data <- function(name) {
  place <- new.env()
  utils::data(list = name, package = "quantreg", envir = place)
  as.list(place)[[name]]
}

engel <- quantreg_data("engel")

# With continuous errors, each fit is unique, so coefficients can be compared as well as losses.
people <- withr::with_seed(7, {
  n <- 600
  rows <- data.frame(
    x = runif(n, 1, 5),
    z = rnorm(n),
    g = sample(c("a", "B", "c"), n, TRUE),
    w = runif(n, 0.5, 2),
    o = ordered(sample(c("low", "mid", "high"), n, TRUE), c("low", "mid", "high")),
    id = rep(1:60, 10),
    day = as.Date("2020-01-01") + sample(400, n, TRUE),
    row.names = paste0("p", seq_len(n))
  )
  transform(rows, y = 1 + x + z + (g == "c") + as.integer(o) + x * rnorm(n))
})

quietly <- function(code) {
  suppressMessages(suppressWarnings(code))
}

# Runs a call of rq(), and the same call with the function's name changed, on the same seed.
both_fits <- function(call, env = parent.frame()) {
  fit <- function(name) {
    call[[1]] <- name
    withr::with_seed(1, quietly(eval(call, env)))
  }
  list(rq = fit(quote(quantreg::rq)), qrp = fit(quote(qrp)))
}

expect_same_loss <- function(call) {
  fits <- both_fits(substitute(call), parent.frame())
  testthat::expect_equal(fits$qrp$rho, fits$rq$rho, tolerance = 1e-7)
  testthat::expect_identical(attributes(coef(fits$qrp)), attributes(coef(fits$rq)))
  invisible(fits)
}

expect_same_fit <- function(call, newdata = NULL) {
  fits <- both_fits(substitute(call), parent.frame())
  same <- function(part) {
    testthat::expect_equal(quietly(part(fits$qrp)), quietly(part(fits$rq)), tolerance = 1e-7)
  }
  same(coef)
  same(function(fit) unname(residuals(fit)))
  if (!is.null(newdata)) {
    same(function(fit) predict(fit, newdata))
  }
  invisible(fits)
}
