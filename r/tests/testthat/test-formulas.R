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

test_that("terms that depend on dropped rows or on missing inputs are R's", {
  holed <- transform(people, z = replace(z, 1:40, NA), g = replace(g, 30:70, NA))
  expect_same_fit(
    rq(y ~ x + as.integer(o), data = people, subset = o != "mid", weights = w),
    new_people
  )
  expect_same_fit(rq(
    y ~ x + relevel(factor(g), ref = 2),
    data = people,
    subset = g != "B",
    weights = w
  ))
  expect_same_fit(rq(y ~ w + cut(x, 3), data = people, subset = x > 1.5, weights = w))
  expect_same_fit(rq(y ~ x + I(z > 0 | w > 1), data = holed, weights = w))
  expect_same_loss(rq(y ~ x + factor(g, exclude = NULL), data = holed))
  expect_same_fit(rq(
    y ~ x + g,
    data = people,
    subset = g != "a",
    weights = w,
    contrasts = list(g = contr.sum)
  ))
  curved <- expect_same_fit(rq(y ~ poly(x, 3) + z, data = holed))$qrp
  slope <- diff(predict(curved, data.frame(x = 3 + c(-1e-4, 1e-4), z = 0))) / 2e-4
  expect_equal(
    qrp_curve(curved, list(x = 3, z = 0), derivative = "x")$estimate,
    unname(slope),
    tolerance = 1e-6
  )
})

test_that("computed factors follow the contrasts, and too few are refused", {
  coded <- people
  contrasts(coded$o, 1) <- contr.poly(3)
  expect_error(qrp(y ~ o, coded), "too few contrasts")
  withr::local_options(contrasts = c("contr.sum", "contr.poly"))
  expect_same_fit(rq(y ~ x + I(z > 0) + ifelse(w > 1, "p", "n"), data = people, weights = w))
})

test_that("a subset is found where the formula was made, and else in the caller", {
  formula <- y ~ x
  limit <- 2
  expect_equal(
    nobs((function(limit) qrp(formula, people, subset = x < limit))(4)),
    sum(people$x < 2)
  )
  expect_equal(nobs((function(top) qrp(formula, people, subset = x < top))(4)), sum(people$x < 4))
})

test_that("fitted values keep the columns that R computed before the subset", {
  expect_same_fit(rq(y ~ x + rank(x), data = people, subset = z > 0))
})
