# The kinds of call that quantreg's help pages make.

test_that("a matrix of predictors and a tau in second place give rq's losses", {
  expect_same_loss(rq(stack.loss ~ stack.x, 0.5))
  expect_same_loss(rq(stack.loss ~ stack.x, 0.25))
  expect_same_loss(rq(stack.loss ~ stack.x, method = "fn"))
  expect_same_loss(rq(stack.loss ~ ., 0.75, stackloss))
})

test_that("a random response is drawn once, and before its weights", {
  expect_same_loss(rq(rnorm(50) ~ 1, ci = FALSE))
  expect_same_fit(rq(rnorm(50) ~ 1, weights = runif(50), ci = FALSE))
  x <- rep(1:10, 5)
  y <- x %% 4
  expect_same_loss(rq(quantreg::dither(y, type = "right", value = 1) ~ x))
})

test_that("Engel's curves are rq's", {
  expect_same_fit(rq(foodexp ~ income, data = engel, tau = 1:9 / 10), engel[1:3, ])
  expect_same_fit(rq(log10(foodexp) ~ log10(income), tau = 0.15, data = engel), engel[1:3, ])
  with(engel, expect_same_loss(rq((foodexp) ~ (income), tau = c(0.05, 0.1, 0.95))))
  envelope <- residuals(quietly(qrp(foodexp ~ income, tau = c(0, 1), data = engel)))
  expect_equal(c(min(envelope[, 1]), max(envelope[, 2])), c(0, 0))
})

test_that("incomplete rows and splines give rq's losses", {
  fits <- expect_same_loss(rq(Ozone ~ ., data = airquality, tau = 1:19 / 20))
  for (part in list(residuals, fitted, predict)) {
    expect_identical(attributes(part(fits$qrp)), attributes(part(fits$rq)))
  }
  expect_same_loss(rq(Ozone ~ splines::bs(Temp, df = 6), data = airquality, tau = 0.8))
  expect_same_loss(rq(dist ~ splines::ns(speed, df = 3), data = cars, tau = 1:3 / 4))
})

test_that("the whole process has rq's losses at each percentile", {
  expect_message(fit <- qrp(foodexp ~ income, tau = -1, data = engel, se = "none"), "percentiles")
  expect_equal(fit$rho, quantreg::rq(foodexp ~ income, 1:99 / 100, engel)$rho)
})

test_that("rq's lambda gives rq's lasso", {
  fits <- both_fits(quote(rq(y ~ x + z + w, data = people, method = "lasso", lambda = 30)))
  expect_equal(coef(fits$qrp), coef(fits$rq), tolerance = 1e-4)
})

test_that("summary gives quantreg's sandwiches", {
  fits <- both_fits(quote(rq(y ~ x + g, data = people, tau = c(0.3, 0.7))))
  for (se in c("ker", "nid")) {
    summaries <- lapply(fits, function(fit) quietly(summary(fit, se = se, covariance = TRUE))[[2]])
    expect_equal(coef(summaries$qrp)[, 1:3], coef(summaries$rq)[, 1:3], tolerance = 1e-5)
    expect_equal(unname(summaries$qrp$cov), unname(summaries$rq$cov), tolerance = 1e-5)
    expect_equal(summaries$qrp$rdf, summaries$rq$rdf)
  }
})

test_that("anova gives quantreg's F statistics", {
  barro <- quantreg_data("barro")
  large <- both_fits(quote(rq(y.net ~ lgdp2 + fse2 + gedy2 + Iy2 + gcony2, data = barro)))
  small <- both_fits(quote(rq(y.net ~ lgdp2 + fse2 + gedy2, data = barro)))
  upper <- both_fits(quote(rq(y.net ~ lgdp2 + fse2 + gedy2, data = barro, tau = 0.75)))
  same <- function(first, second, ...) {
    theirs <- quietly(anova(first$rq, second$rq, ...))$table
    ours <- quietly(anova(first$qrp, second$qrp, se = "nid", ...))
    expect_equal(ours$Df, theirs$ndf)
    expect_equal(ours[["F value"]], theirs$Tn, tolerance = 1e-4)
  }
  same(large, small)
  same(small, upper)
  same(small, upper, joint = FALSE)
  expect_error(anova(large$qrp, upper$qrp), "same terms or the same tau", class = "qrp_input_error")
})

test_that("predictions come as step functions and with limits", {
  fits <- both_fits(quote(rq(foodexp ~ income, data = engel, tau = 1:9 / 10)))
  quantiles <- lapply(fits, predict, engel[4:5, ], stepfun = TRUE)
  expect_equal(quantiles$qrp[[2]](0.33), quantiles$rq[[2]](0.33))
  shares <- lapply(fits, predict, engel[4, ], type = "Fhat", stepfun = TRUE)
  expect_equal(shares$qrp(450), shares$rq(450))
  fit <- quietly(qrp(foodexp ~ income, engel))
  reference <- quantreg::rq(foodexp ~ income, data = engel)
  expect_equal(
    predict(fit, engel[1:3, ], interval = "confidence", se = "ker"),
    predict(reference, engel[1:3, ], interval = "confidence", se = "ker"),
    tolerance = 1e-3
  )
})

test_that("each method takes the standard errors that it is asked for", {
  fits <- both_fits(quote(rq(y ~ x + z, data = people)))
  errors <- unname(coef(summary(fits$rq, se = "nid"))[, 2])
  expect_equal(generics::tidy(fits$qrp, se.type = "nid")$std.error, errors, tolerance = 1e-5)
  expect_equal(unname(sqrt(diag(vcov(fits$qrp, se = "nid")))), errors, tolerance = 1e-5)
  expect_equal(rownames(confint(fits$qrp, 3:2)), c("z", "x"))
  expect_error(predict(fits$qrp, new_data = people), "newdata", class = "qrp_input_error")
  expect_error(
    anova(fits$qrp, quietly(update(fits$qrp, tau = 0.7, cluster = id))),
    "same offset and options"
  )
})

test_that("AIC and step agree with quantreg", {
  fits <- both_fits(quote(rq(y ~ x + z + w + id, data = people)))
  expect_equal(AIC(fits$qrp), as.vector(AIC(fits$rq)))
  expect_equal(coef(quietly(step(fits$qrp, trace = 0))), coef(quietly(step(fits$rq, trace = 0))))
})
