# Writes R's model matrices for random formulas, which ModelMatrixTest compares with qrp's.
# From the project's root: Rscript scripts/reference/formulas.R COUNT SEED FILE. The tests' own sample is
#   Rscript scripts/reference/formulas.R 150 1 spark-core-module/src/test/resources/reference/model-matrices.tsv
# A line holds a formula, a digest of its offset, and the name and digest of each column.
suppressPackageStartupMessages(library(splines))
invisible(Sys.setlocale("LC_COLLATE", "C"))
arguments <- commandArgs(trailingOnly = TRUE)
set.seed(as.integer(arguments[2]))

wages <- read.csv("examples/data/cps1988.csv")
some <- wages[seq(1, nrow(wages), 70), ]

one <- function(...) { choices <- c(...); choices[sample.int(length(choices), 1)] }
# Replaces each <n> by a number, each <t> by a condition, and so on.
fill <- function(...) {
  text <- one(...)
  while (grepl("<[a-z]>", text)) {
    part <- switch(substr(regmatches(text, regexpr("<[a-z]>", text)), 2, 2),
      x = one("education", "experience"), g = one("region", "smsa", "parttime", "ethnicity"),
      n = number(), t = condition(), f = grouping(), k = one(2:4), b = one("TRUE", "FALSE", "T", "F"))
    text <- sub("<[a-z]>", part, text)
  }
  text
}
number <- function() if (runif(1) < 0.6) fill("<x>") else fill(
  "log(abs(<n>) + 1)", "log(abs(<n>) + 2, <k>)", "log10(<x> + 10)", "log2(<x> + 8)", "log1p(abs(<n>))", "sqrt(abs(<n>))",
  "exp(-<x>/20)", "expm1(<x>/50)", "sin(2 * pi * <n>/40)", "cos(<n>)", "tanh(<n>/30)", "atan(<n>)", "asinh(<n>)",
  "floor(<x>/<k>)", "ceiling(<x>/<k>)", "trunc(<x>/<k>)", "round(<x>/<k>)", "round(<x>/8, 1)", "round(<x>, -1)", "sign(<x> - 12)",
  "pmin(<n>, 14)", "pmax(<n> - 10, 0)", "pmax(<x>, <x>, 11)", "ifelse(<t>, <n>, -1)", "as.numeric(<t>)", "as.integer(<x>/<k>)",
  "as.numeric(factor(<g>))", "I(<n>^<k>)", "I(<x> ** 2)", "I(-<x>^2)", "I(<x> %% <k>)", "I(<x> %/% <k>)", "I(<x> %% -3)",
  "I(<n> * <n> - <n>/<k>)", "I(<n> - mean(<n>))", "I(<x>/sd(<x>))", "I(<x> - median(<x>))", "I(<x>/max(<x>))", "I((<t>) * <n>)")
condition <- function() fill(
  "<x> > 12", "<x> <= 13", "<x> == 12", "<x> != 16", "<x> >= quantile(<x>, 0.6)", 'region == "south"', "region != 'west'",
  'smsa == "yes"', "smsa == parttime", 'region %in% c("south", "west")', "<x> %in% 10:13", "<x> %in% c(12, 16)",
  "<t> & <t>", "<t> | <t>", "!(<t>)")
grouping <- function() fill(
  "<g>", "<g>", "factor(<g>)", "as.factor(<x> %/% 10)", "factor(<t>)", "relevel(factor(region), ref = \"west\")", "relevel(factor(<g>), 2)",
  "relevel(factor(<x> %/% 10), \"1\")", 'factor(region, levels = c("south", "west", "midwest", "northeast"))',
  'factor(smsa, c("yes", "no"), c("city", "country"))', 'factor(<g>, labels = "g")', "cut(<x>, <k>)", "cut(<x>, c(-5, 10, 15, 70))",
  "cut(<x>, c(-Inf, 12, 16, Inf), right = <b>)", "cut(<x>/7, <k>, dig.lab = <k>)", 'cut(<x>, 2, labels = c("low", "high"))',
  "cut(experience, quantile(experience), include.lowest = TRUE, right = <b>)", "cut(<x>, seq(-10, 70, by = 20))",
  "interaction(smsa, <g>)", 'interaction(<g>, <t>, sep = "_", lex.order = <b>)', 'ifelse(<t>, "a", "b")')
atom <- function() switch(one(1, 1, 2, 2, 3, 4), number(), grouping(),
  fill("I(<t>)", "(<x> > 12)", "ordered(<g>)", "factor(<x> %/% 10, ordered = TRUE)", "cut(<x>, <k>, ordered_result = TRUE)",
    "C(factor(<g>), base = 2)", "C(factor(<g>), sum)", "C(factor(<g>), contr.helmert)", "C(factor(<g>), SAS)", "C(factor(<g>), contr.SAS)",
    "C(factor(<g>), contr.treatment)", "C(factor(<g>), treatment)", "C(factor(<g>), poly)", "C(factor(region), contr.treatment(4, base = <k>))", "C(factor(region), contr.sum(4))",
    "as.character(<x> %/% 5)", "C(factor(<g>))"),
  fill("scale(<n>)", "scale(<n>, center = <b>, scale = <b>)", "scale(<x>, 10, 4)", "poly(<n>, <k>)", "poly(<x>, 1)", "poly(<x>, degree = 2, raw = <b>)",
    "poly(education, experience, degree = 2, raw = <b>)", "polym(education, experience, degree = 1)", "splines::bs(experience, df = 5, intercept = <b>)",
    "bs(<x>, degree = 1)", "bs(<x>, knots = 11:12, degree = <k>)", "bs(<x>, knots = seq(8, 14, length.out = 3), Boundary.knots = c(-5, 70))",
    "ns(experience, df = <k>, intercept = <b>)", "ns(experience, 9, intercept = <b>)", "ns(<x>, knots = c(10, 14))",
    "ns(experience, df = 3, Boundary.knots = c(5, 40))", "ns(experience, knots = quantile(experience, c(0.3, 0.6)))"))
term <- function() {
  shape <- one("@", "@", "@", "@", "@:@", "@ * @", "@/@", "@ %in% @", "(@ + @):@", "(@ + @ + @)^2", "@ * @ * @", "(@ + @)/@")
  pool <- replicate(3, atom())
  for (part in sample(pool)) shape <- sub("@", part, shape, fixed = TRUE)
  shape
}
formula <- function() paste("wage ~", paste(c(
  one("", "", "", "0 + ", "-1 + "), paste(replicate(one(1, 2, 2, 3), term()), collapse = " + "),
  one("", "", "", fill(" + offset(<n>/10)"), fill(" + <g> * <x> - <x>"), fill(" + <x>:<g> + <x> + <x>:<g>"))), collapse = ""))

digest <- function(column) sprintf("%.12g", sum(column * sin(seq_along(column))) / (1 + max(abs(column))))
describe <- function(text) tryCatch({
  frame <- model.frame(as.formula(text), some, drop.unused.levels = TRUE, na.action = na.fail)
  design <- model.matrix(attr(frame, "terms"), frame)
  offset <- model.offset(frame)
  # R keeps a category FALSE or TRUE that has no rows, and qrp does not.
  constant <- any(sapply(frame, function(column) is.logical(column) && length(unique(column)) == 1))
  if (ncol(design) <= 30 && !constant && all(is.finite(design)))
    paste(c(text, digest(if (is.null(offset)) 0 else offset), rbind(colnames(design), apply(design, 2, digest))), collapse = "\t")
}, error = function(refusal) NULL, warning = function(doubt) NULL)

lines <- character()
while (length(lines) < as.integer(arguments[1])) lines <- unique(c(lines, describe(formula())))
writeLines(lines, arguments[3])
