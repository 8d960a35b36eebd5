test_that("errors, warnings and notes are conditions with classes", {
  expect_error(qrp(y ~ days, people), "Did you mean `day`", class = "qrp_input_error")
  coded <- transform(people, x = replace(x, 1, 9999))
  expect_error(qrp(y ~ x, coded), "not_missing = c(9999)", fixed = TRUE)
  expect_equal(nobs(quietly(qrp(y ~ x, coded, not_missing = 9999))), 600)
  expect_error(qrp(y ~ x, people, c(0.5, 2)), class = "qrp_input_error")
  expect_error(qrp(y ~ x, people, refit = 5), "`refits`", class = "qrp_error")
  expect_message(qrp(y ~ x + I(2 * x), people, se = "none"), class = "qrp_dropped_columns")
  expect_warning(qrp(y ~ x - z, people, se = "none"), class = "qrp_formula")
  expect_silent(qrp(y ~ x, people))
})

test_that("a fit outlives its process, and starting one leaves R's random numbers alone", {
  fit <- qrp(y ~ x, people)
  qrp_stop()
  draws <- withr::with_seed(1, list(predict(fit), runif(1)))
  expect_equal(
    draws,
    list(fitted(quantreg::rq(y ~ x, data = people)), withr::with_seed(1, runif(1)))
  )
})

test_that("an interrupt stops a fit that shows its progress, and the next call works", {
  withr::local_options(qrp.progress = 0)
  stopped <- tryCatch(
    withCallingHandlers(
      qrp(y ~ splines::bs(x, df = 30) * g, people, 1:49 / 50, se = "boot", refits = 1000),
      qrp_progress = function(progress) {
        if (grepl("qrp, [1-9]", conditionMessage(progress))) {
          tools::pskill(Sys.getpid(), tools::SIGINT)
          Sys.sleep(1)
        }
        invokeRestart("muffleMessage")
      }
    ),
    interrupt = function(interrupt) "interrupted"
  )
  expect_identical(stopped, "interrupted")
  expect_same_fit(rq(y ~ x, data = people))
})

test_that("without Java, the error says what to install", {
  qrp_stop()
  withr::local_envvar(JAVA_HOME = withr::local_tempdir())
  expect_error(qrp(y ~ x, people), "Java 17", class = "qrp_java_error")
})

test_that("a path is read by Java, with the caller's values", {
  path <- withr::local_tempfile(fileext = ".csv")
  utils::write.csv2(people, path, row.names = FALSE)
  z <- "hidden by the column"
  limit <- 4
  fit <- quietly(qrp(y ~ x + I(z^2), path, subset = x < limit, weights = w))
  reference <- quantreg::rq(y ~ x + I(z^2), data = people, subset = x < limit, weights = w)
  expect_equal(coef(fit), coef(reference))
  expect_equal(
    unname(predict(fit, qrp_file(path, delimiter = ";"))),
    unname(predict(reference, people))
  )
  expect_error(residuals(fit), "keeps no rows")
})

test_that("a saved folder loads as the same model", {
  fit <- qrp(y ~ x + g, people, c(0.2, 0.8))
  folder <- file.path(withr::local_tempdir(), "model")
  loaded <- qrp_load(qrp_save(fit, folder))
  expect_equal(
    predict(loaded, people),
    predict(quantreg::rq(y ~ x + g, c(0.2, 0.8), people), people)
  )
  expect_equal(vcov(loaded), vcov(fit))
  expect_error(qrp_save(fit, folder), class = "qrp_input_error")
})

# Each release that changes the object adds a file.
test_that("the fit that each release saved with saveRDS opens whole", {
  files <- list.files(test_path("models"), full.names = TRUE)
  expect_gt(length(files), 0)
  formula <- log(foodexp) ~ sqrt(income) + I(pmax(income - 900, 0))
  reference <- quantreg::rq(formula, c(0.25, 0.75), engel)
  for (file in files) {
    fit <- readRDS(file)
    expect_equal(unname(predict(fit, engel[1:5, ])), unname(predict(reference, engel[1:5, ])))
    expect_equal(unname(residuals(fit)), unname(residuals(reference)))
    expect_equal(
      unname(sqrt(diag(vcov(fit)))[4:6]),
      unname(coef(summary(reference, se = "ker")[[2]])[, 2]),
      tolerance = 1e-5
    )
  }
})
