# Writes the tests' reference values from quantreg and R's bases. Run it from the project's root.
suppressPackageStartupMessages({
  library(quantreg)
  library(splines)
})
folder <- "spark-core-module/src/test/resources"
save_table <- function(table, name) write.csv(table, file.path(folder, "reference", name), row.names = FALSE)
check_loss <- function(residuals, tau) sum(residuals * (tau - (residuals < 0)))

process <- function(formula, data, method = "br", weighted = FALSE) {
  data$weight <- if (weighted) 1 + seq_len(nrow(data)) %% 3
  do.call(rbind, lapply(c(0.1, 0.25, 0.5, 0.75, 0.9), function(tau) {
    fit <- if (weighted) rq(formula, tau, data, weights = weight, method = method) else rq(formula, tau, data, method = method)
    errors <- function(se) suppressWarnings(summary(fit, se = se)$coefficients[, 2])
    data.frame(term = names(coef(fit)), tau, estimate = coef(fit), se_ker = errors("ker"), se_nid = errors("nid"),
               loss = check_loss(resid(fit) * (if (weighted) data$weight else 1), tau))
  }))
}

engel <- read.csv("examples/data/engel.csv")
wages <- read.csv("examples/data/cps1988.csv")
save_table(process(foodexp ~ income, engel), "engel.csv")
save_table(process(foodexp ~ income, engel, weighted = TRUE), "engel-weighted.csv")
save_table(process(log(wage) ~ education + ethnicity + smsa + region + parttime + bs(experience, df = 8), wages), "cps1988.csv")

# Three rows of the model matrix of each formula, on every 70th man.
some <- wages[seq(1, nrow(wages), 70), ]
formulas <- c(
  "bs(experience, df = 7)", "bs(experience, knots = c(7, 13), degree = 2)", "ns(experience, df = 5)",
  "poly(experience, 4)", "bs(experience, df = 4) * ns(education, df = 2)", "region * bs(experience, df = 4)",
  "region + region:ns(experience, df = 3)", "0 + region + smsa", "region:smsa - 1", "(education + smsa + region)^2",
  "factor(education) + I(experience^2/100) + log1p(education):sqrt(wage)", "region * smsa * education - region:smsa:education"
)
save_table(do.call(rbind, lapply(formulas, function(text) {
  design <- model.matrix(as.formula(paste("~", text)), some)
  data.frame(formula = text, term = colnames(design), row0 = design[1, ], row150 = design[151, ], row400 = design[401, ])
})), "bases.csv")

# Everyday formulas on every seventh man: each one's least loss at the median, and its terms.
everyday <- c(
  'as.factor(education)',
  'relevel(factor(region), ref = "west")',
  'factor(region, levels = c("south", "west", "midwest", "northeast"))',
  'C(factor(region), base = 3)',
  'ifelse(education > 12, 1, 0)',
  'pmax(experience - 10, 0)',
  'pmin(experience, 30)',
  'cut(experience, c(-5, 10, 20, 70))',
  'cut(experience, 4)',
  'scale(education)',
  'education + offset(experience / 100)',
  'log(education + 1, 2)',
  'I(region == "south")',
  'I(education > 12 & smsa == "yes")',
  'I(!(education > 12) | experience < 5)',
  'I(region %in% c("south", "west"))',
  'I(experience %% 5)',
  'I(experience %/% 5)',
  'I(experience ** 2)',
  'sin(2 * pi * experience / 40)',
  'splines::bs(experience, df = 5)',
  'poly(experience, 2, raw = T)',
  'bs(experience, knots = 3:6)',
  'bs(experience, knots = seq(10, 40, by = 10))',
  '0 + bs(experience, df = 6, intercept = TRUE)',
  'poly(education, experience, degree = 2)',
  'region / education',
  'interaction(smsa, parttime)',
  'as.numeric(education > 12)',
  'round(experience / 10)',
  'floor(experience / 10)'
)
writeLines(sapply(paste("log(wage) ~", everyday), function(text) {
  frame <- model.frame(as.formula(text), wages[seq(1, nrow(wages), 7), ])
  design <- model.matrix(attr(frame, "terms"), frame)
  response <- model.response(frame) - if (is.null(model.offset(frame))) 0 else model.offset(frame)
  loss <- check_loss(suppressWarnings(rq.fit(design, response, 0.5))$residuals, 0.5)
  paste(c(text, sprintf("%.12g", loss), colnames(design)), collapse = "\t")
}), file.path(folder, "reference", "everyday-formulas.tsv"))
