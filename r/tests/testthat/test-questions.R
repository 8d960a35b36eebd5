fit <- quietly(qrp(y ~ x + z + o, people, 1:9 / 10, weights = w))
reference <- quantreg::rq(y ~ x + z + o, 1:9 / 10, people, weights = w)
point <- data.frame(x = 3, z = 0, o = "mid")

test_that("vcov is joint, in the order of the coefficients, and agrees with the tables", {
  joint <- vcov(fit)
  table <- as.data.frame(fit)
  expect_equal(dim(joint), c(45, 45))
  expect_equal(unname(sqrt(diag(joint))), table$std_error[order(table$tau)])
  gap <- quietly(qrp_curve(fit, term = "x", between = c(0.9, 0.1)))
  ends <- c("tau= 0.9:x", "tau= 0.1:x")
  expect_equal(gap$std_error^2, sum(joint[ends, ends] * c(1, -1, -1, 1)))
  expect_true(all(confint(fit, "x", level = 0.99)[, 1] < confint(fit, "x")[, 1]))
  expect_true(all(confint(fit, "x", uniform = TRUE)[, 2] > confint(fit, "x")[, 2]))
})

test_that("curves and tests are about the targets that they name", {
  expect_equal(qrp_curve(fit, point)$estimate, as.vector(predict(reference, point)))
  expect_equal(
    qrp_curve(fit, contrast = list(x = c(4, 2)))$estimate,
    2 * unname(coef(reference)["x", ])
  )
  expect_equal(nrow(qrp_curve(fit, list(x = 2:4, z = 0, o = "low"), tau = 0.3)), 3)
  expect_lt(max(quietly(qrp_test(fit, "x", "constant"))$p_value), 0.01)
  expect_gt(min(quietly(qrp_test(fit, "z", "constant"))$p_value), 0.05)
  expect_lt(max(quietly(qrp_test(fit, "o"))$p_value), 0.01)
})

# At the point, the response is normal with the mean 6 + 1/3 and a variance of 9 + 2/9.
test_that("the distribution at a point is near the truth", {
  holds <- function(row, truth) expect_true(row$lower < truth && truth < row$upper)
  holds(quietly(qrp_functional(fit, "mean", point, level = 0.99)), 6 + 1 / 3)
  holds(quietly(qrp_cdf(fit, 6 + 1 / 3, point, level = 0.99)), 0.5)
  holds(quietly(qrp_marginal(fit, tau = 0.5, sampled = TRUE)), median(people$y))
})

test_that("the other questions give their tables", {
  scores <- qrp_evaluate(fit, transform(people, w = 1), rearrange = FALSE)
  expect_equal(scores$loss * 600, reference$rho)
  expect_equal(
    qrp_crossings(fit, subset(people, select = -w))$share,
    unname(rowMeans(diff(t(fitted(reference))) < -1e-9)),
    tolerance = 0.1
  )
  expect_equal(qrp_kernel(fit, c(0, 1, 0, 0, 0))$value[1], 600 * vcov(fit)[2, 2])
  curved <- quietly(qrp(y ~ z + splines::bs(x, df = 4), people))
  expect_equal(qrp_partial(curved, list(x = 2:3))$estimate[1], coef(curved)[["z"]])
  expect_equal(qrp_plan(y ~ x, people, rows = 1e9)$rows, 1e9)
  parts <- quietly(qrp_decompose(y ~ x, people, list(g = c("c", "a")), tau = 0.5))
  expect_equal(parts$estimate[1], sum(parts$estimate[2:3]))
})

test_that("scoring keeps the rows and adds columns", {
  rows <- people[1:4, ]
  rows$z[2] <- NA
  expect_warning(
    scored <- qrp_score(fit, rows, tau = 0.5, exceed = 6, rank = TRUE),
    class = "qrp_unscored_rows"
  )
  expect_equal(scored[names(rows)], rows)
  expect_named(scored, c(names(rows), "q0.5", "exceed6", "rank", "z_score"))
  expect_equal(scored$q0.5, unname(predict(reference, rows)[, 5]))
  expect_equal(row.names(quietly(qrp_score(fit, rows, invalid = "skip"))), c("p1", "p3", "p4"))
})

test_that("a calibrated interval covers its share of the rows that calibrated it", {
  half <- quietly(qrp(y ~ x, people[1:301, ], c(0.1, 0.9), se = "none"))
  calibrated <- qrp_conformalize(half, people[302:600, ], 0.8)
  expect_equal(qrp_evaluate(calibrated, people[302:600, ], interval = 0.8)$coverage, 240 / 299)
})

test_that("each kind of fit has the answer of a plain computation", {
  panel <- quietly(qrp(y ~ x + z | id, people, 0.33))
  expect_equal(panel$loss, quietly(quantreg::rq(y ~ x + z + factor(id), 0.33, people))$rho)
  expect_equal(nrow(qrp_details(panel, "effects")), 60)
  never <- quietly(qrp(y ~ x, people, censored_above = 1000))
  expect_equal(coef(never), coef(quantreg::rq(y ~ x, data = people)))
  own <- quietly(qrp(y ~ z | x ~ copy, transform(people, copy = x)))
  expect_equal(own$loss, quantreg::rq(y ~ z + x, data = people)$rho, tolerance = 1e-3)
  times <- quietly(qrp(Surv(y, w > 0) ~ x, people))
  expect_equal(coef(times), coef(never), tolerance = 0.1)
  rising <- quietly(qrp(y ~ s(x, shape = "increasing"), people, se = "none"))
  expect_true(all(diff(predict(rising, data.frame(x = 12:48 / 10))) > -1e-9))
  counted <- quietly(qrp(y ~ x, people, counts = id))
  expect_equal(coef(counted), coef(quantreg::rq(y ~ x, data = people, weights = id)))
})

test_that("clusters may be a name, a text, a formula or a vector", {
  errors <- function(fit) as.data.frame(fit)$std_error
  named <- errors(quietly(qrp(y ~ x, people, cluster = id)))
  expect_equal(errors(quietly(qrp(y ~ x, people, cluster = "id"))), named)
  expect_equal(errors(quietly(qrp(y ~ x, people, cluster = ~id))), named)
  expect_equal(errors(quietly(qrp(y ~ x, people, cluster = people$id))), named)
  expect_false(isTRUE(all.equal(errors(quietly(qrp(y ~ x, people))), named)))
})

test_that("a model by group has each group's own fit", {
  groups <- quietly(qrp(y ~ x, people, 0.4, by = g, se = "none"))
  alone <- quantreg::rq(y ~ x, 0.4, people, subset = g == "B")
  expect_equal(coef(qrp_group(groups, g = "B")), coef(alone))
  expect_equal(subset(coef(groups), g == "B")$estimate, unname(coef(alone)))
  expect_equal(predict(groups, people)[people$g == "B"], fitted(alone))
})

test_that("qte gives the differences of the arms' quantiles", {
  effects <- quietly(qte(y ~ g, people, c(0.311, 0.777), control = "a", segments = o))
  quantiles <- function(arm) {
    quantile(people$y[people$g == arm], c(0.311, 0.777), type = 1, names = FALSE)
  }
  expect_equal(
    subset(effects, arm == "c" & segment == "")$estimate,
    quantiles("c") - quantiles("a")
  )
  expect_output(print(summary(effects)), "mid")
  balanced <- attr(quietly(qte(y ~ g, people, 0.5, balance = ~ x + z)), "balance")
  expect_equal(balanced$after[balanced$covariate == "x"], rep(mean(people$x), 3), tolerance = 1e-6)
})

test_that("a table and SQL have R's names and the fit's numbers", {
  table <- qrp_table(list(mine = fit), tau = 0.5, keep = "o", format = "csv")
  expect_match(table, sprintf("o.L,%.3f", coef(reference)["o.L", 5]), fixed = TRUE)
  expect_match(qrp_sql(fit, "people", tau = 0.5), "^(WITH|SELECT)")
  expect_match(readLines(qrp_report(fit, withr::local_tempfile())), "<svg", all = FALSE)
})

test_that("a level that the censoring hides is empty, and the others stay", {
  floored <- transform(people, y = pmax(y, quantile(y, 0.45)))
  fit <- quietly(qrp(y ~ w, floored, c(0.05, 0.7, 0.8), censored_below = min(floored$y)))
  empty <- c(TRUE, FALSE, FALSE)
  expect_equal(unname(coef(fit)[, 2:3]), unname(coef(quantreg::rq(y ~ w, c(0.7, 0.8), people))))
  expect_equal(unname(is.na(predict(fit, people[1, ])[1, ])), empty)
  expect_equal(unname(is.na(diag(vcov(fit)))), rep(empty, each = 2))
  expect_equal(unname(is.na(residuals(fit)[1, ])), empty)
  expect_output(print(summary(fit)), "tau: 0.8")
})
