fit <- qrp(y ~ x + I(x^2) + g, people, c(0.25, 0.75))
single <- qrp(y ~ x + I(x^2) + g, people)
points <- data.frame(x = c(2, 4), g = "c")

test_that("broom has the shapes that it has for rq", {
  reference <- quantreg::rq(y ~ x + I(x^2) + g, c(0.25, 0.75), people)
  tidied <- broom::tidy(fit, conf.int = TRUE, conf.level = 0.9)
  columns <- c("term", "estimate", "tau")
  expect_equal(tidied[columns], as.data.frame(broom::tidy(reference, se.type = "ker"))[columns])
  expect_equal(tidied$conf.low, unname(confint(fit, level = 0.9)[, 1]))
  expect_equal(broom::augment(fit)$.resid, as.vector(t(residuals(reference))))
  reversed <- broom::augment(single, people[600:1, ], interval = "confidence")
  expect_equal(reversed$y - reversed$.fitted, unname(residuals(single)))
  expect_equal(reversed$.upper[1], qrp_score(single, people[1, ], confidence = TRUE)$q0.5_upper)
  losses <- c(single$loss, quietly(quantreg::rq(y ~ 1, data = people))$rho)
  expect_equal(broom::glance(single)$pseudo.r1, 1 - losses[1] / losses[2])
})

test_that("modelsummary prints qrp's errors", {
  table <- modelsummary::modelsummary(list(single), output = "data.frame", fmt = 4)
  expect_equal(table[table$term == "x", 4][2], sprintf("(%.4f)", sqrt(vcov(single)["x", "x"])))
  wide <- modelsummary::modelsummary(list(fit), output = "data.frame", shape = term ~ tau, fmt = 4)
  expect_equal(unname(unlist(wide[wide$term == "x", 4:5][1, ])), sprintf("%.4f", coef(fit)["x", ]))
})

test_that("marginaleffects gives qrp's predictions and average slopes", {
  same <- function(theirs, ours) {
    ours <- ours[order(ours$tau), ]
    expect_equal(theirs$estimate, ours$estimate, tolerance = 1e-5)
    expect_equal(theirs$std.error, ours$std_error, tolerance = 1e-3)
  }
  for (model in list(single, fit)) {
    same(marginaleffects::predictions(model, newdata = points), qrp_curve(model, points))
    same(
      marginaleffects::avg_slopes(model, variables = "x"),
      qrp_curve(model, people, derivative = "x", average = TRUE)
    )
  }
})

test_that("emmeans gives qrp's curves, and contrasts between levels", {
  means <- emmeans::emmeans(fit, ~ x * tau, at = list(x = points$x, g = "c"))
  curve <- qrp_curve(fit, points)
  expect_equal(summary(means)$emmean, curve$estimate[order(curve$tau)])
  expect_equal(summary(means)$SE, curve$std_error[order(curve$tau)])
  spread <- summary(emmeans::contrast(means, "revpairwise", by = "x"))
  expect_equal(spread$SE, qrp_curve(fit, points, between = c(0.75, 0.25))$std_error)
})

test_that("parsnip fits and predicts with the engine", {
  specification <- parsnip::linear_reg(engine = "qrp") |>
    parsnip::set_mode("quantile regression", quantile_levels = c(0.25, 0.75))
  predictions <- predict(parsnip::fit(specification, y ~ x + I(x^2) + g, people), points)
  expect_equal(unname(as.matrix(predictions$.pred_quantile)), unname(predict(fit, points)))
  penalised <- parsnip::linear_reg(engine = "qrp", penalty = 0.1) |>
    parsnip::set_mode("quantile regression", quantile_levels = c(0.25, 0.75)) |>
    parsnip::fit(y ~ x + w, people) |>
    quietly()
  expect_equal(
    coef(penalised$fit),
    coef(quietly(qrp(y ~ x + w, people, c(0.25, 0.75), lasso = 0.1)))
  )
})

test_that("the plots draw the fit's numbers", {
  drawn <- ggplot2::layer_data(ggplot2::autoplot(fit, "x"), 1)
  expect_equal(drawn$ymax, unname(confint(fit, "x", uniform = TRUE)[, 2]))
  withr::local_pdf(NULL)
  expect_equal(plot(summary(fit), "x")$estimate, unname(coef(fit)["x", ]))
  expect_equal(nrow(plot(single)), 5)
  effects <- quietly(qte(y ~ g, people, c(0.3, 0.7)))
  expect_equal(plot(effects)$estimate, broom::tidy(effects)$estimate)
  expect_equal(ggplot2::layer_data(ggplot2::autoplot(effects), 1)$ymin, effects$band_lower)
})
