new_people <- people[c(5, 9, 40), ]

test_that("the caller's functions and variables give rq's terms and predictions", {
  bend <- function(x, at) pmax(x - at, 0)
  log <- function(x) sqrt(x)
  k <- 5
  power <- -1
  cuts <- c(2, 10 / 3)
  expect_same_fit(rq(y ~ x + bend(x, 3) * g + log(w), data = people), new_people)
  expect_same_fit(rq(y ~ splines::bs(x, df = k) + I(w^power), data = people), new_people)
  expect_same_fit(rq(y ~ splines::ns(bend(x, 0), knots = cuts) + z, data = people), new_people)
  expect_same_fit(rq(y ~ cbind(x, z) + day + (w > 1), data = people), new_people)
  expect_same_fit(rq(people$y ~ people[, "x"] + I(seq_len(600))))
})

test_that("names that differ in case or need quotes stay apart", {
  odd <- stats::setNames(people[c("y", "x", "z", "w")], c("y", "x", "X", "net pay"))
  expect_same_fit(rq(y ~ ., data = odd), odd[1:2, ])
})

test_that("factors keep their contrasts", {
  expect_same_fit(rq(y ~ x * o + g, data = people), new_people)
  expect_same_fit(rq(y ~ x + factor(o) + factor(id %% 3), data = people, weights = w))
  expect_same_fit(rq(y ~ x + g, data = people, contrasts = list(g = "contr.helmert")))
  coded <- transform(people, g = factor(g))
  contrasts(coded$g) <- cbind("first two" = c(1, -1, 0), last = c(1, 1, -2) / 3)
  expect_same_fit(rq(y ~ g / x, data = coded))
  expect_same_fit(rq(y ~ 0 + g + z, data = coded))
  withr::local_options(contrasts = c("contr.sum", "contr.treatment"))
  expect_same_fit(rq(y ~ x + g + o + factor(id %% 3), data = people, weights = w), new_people)
})

test_that("subset, weights and na.action act as in rq", {
  holed <- people
  holed$z[seq(3, 600, 11)] <- NA
  limit <- 4
  expect_same_fit(rq(
    y ~ splines::bs(x, df = 5) + z + g,
    data = holed,
    subset = x < limit & g != "a"
  ))
  expect_same_fit(rq(y ~ poly(x, 2) + scale(w) + z, data = holed), new_people)
  expect_same_fit(rq(y ~ pmax(x - mean(x), 0) + z, data = holed))
  expect_same_fit(rq(y ~ x + ifelse(x > 3, z, 0), data = holed, weights = 1 / w, subset = 50:500))
  fits <- expect_same_fit(rq(y ~ x + z, data = holed, na.action = na.exclude))
  expect_equal(fitted(fits$qrp), fitted(fits$rq))
  expect_equal(nobs(fits$qrp), sum(!is.na(holed$z)))
  expect_error(qrp(y ~ z, holed, na.action = na.fail), "missing values")
  expect_equal(nobs(quietly(qrp(y ~ impute(z), holed))), 600)
})

test_that("a term that Java refuses is computed by R", {
  expect_same_fit(rq(y ~ x + log(z + 2), data = people))
  expect_same_fit(rq(y ~ z + cut(x, c(2, 3, 4)), data = people))
  expect_same_fit(rq(y ~ z + cut(x, 4, labels = FALSE), data = people))
})

test_that("an offset counts in the fit and in predictions", {
  fit <- quietly(qrp(y ~ x + offset(2 * z), people))
  reference <- quantreg::rq(I(y - 2 * z) ~ x, data = people)
  expect_equal(predict(fit, new_people), predict(reference, new_people) + 2 * new_people$z)
})

test_that("update changes the formula and the arguments", {
  fit <- quietly(qrp(y ~ ., 0.3, people[c("y", "x", "z")]))
  expect_equal(
    coef(quietly(update(fit, . ~ . - z, tau = 0.6))),
    coef(quantreg::rq(y ~ x, 0.6, people))
  )
})

test_that("a variable is not varied inside a column that R computed", {
  square <- function(x) x^2
  fit <- quietly(qrp(y ~ x + square(x) + z, people))
  expect_error(qrp_curve(fit, people, derivative = "x"), "R computes square\\(x\\)")
  expect_equal(qrp_curve(fit, people[1, ], derivative = "z")$estimate, coef(fit)[["z"]])
  expect_equal(qrp_curve(fit, term = "square(x)")$estimate, coef(fit)[["square(x)"]])
})
