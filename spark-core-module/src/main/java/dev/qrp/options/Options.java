package dev.qrp.options;

import static dev.qrp.options.Checks.atLeast;
import static dev.qrp.options.Checks.between;
import static dev.qrp.options.Checks.oneOf;
import static dev.qrp.options.Checks.unless;

import dev.qrp.common.Limits;
import dev.qrp.options.Option.Reading;
import dev.qrp.options.Option.Scope;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Every option. {@link Accessors} writes their Java and Python methods at each build. */
public final class Options {
  private static final List<Option<?>> ALL = new ArrayList<>();

  public static final Option<String> FORMULA =
      add(Option.of(Scope.FIT, "formula", "", "The model, as in R.").flag("--formula F"));
  public static final Option<String> FEATURES =
      add(
          Option.of(
              Scope.FIT,
              "featuresCol",
              "features",
              "The vector of predictors, without a formula."));
  public static final Option<String> LABEL =
      add(Option.of(Scope.FIT, "labelCol", "label", "The response, without a formula."));
  public static final Option<Boolean> INTERCEPT =
      add(
          Option.of(
              Scope.FIT, "fitIntercept", true, "Whether to add an intercept, without a formula."));
  public static final Option<double[]> LEVELS =
      add(
          Option.of(
                  Scope.FIT,
                  "quantileProbabilities",
                  IntStream.rangeClosed(1, 19).mapToDouble(k -> k / 20.0).toArray(),
                  "The quantile levels, inside (0, 1).")
              .check(Checks::levels)
              .flag("--taus LIST"));
  public static final Option<String> METHOD =
      add(
          Option.of(
                  Scope.FIT,
                  "method",
                  "exact",
                  "The estimator: exact, which minimises the loss on all rows; average, which"
                      + " averages the shards' fits; or moments, for a panel.")
              .check(oneOf("method", FitMethod.class))
              .flag("--method NAME"));
  public static final Option<Integer> SHARDS =
      add(
          Option.of(
                  Scope.FIT,
                  "shards",
                  0,
                  "The number of local fits. By default it is chosen from the data.")
              .check(between(0, Limits.SHARDS, "shards"))
              .flag("--shards S"));
  public static final Option<Integer> PROJECTION =
      add(
          Option.of(
                  Scope.FIT,
                  "projection",
                  0,
                  "Smooths an average over the levels, with this many cubic B-splines.")
              .flag("--projection DF"));
  public static final Option<String> ERRORS =
      add(
          Option.of(
                  Scope.FIT,
                  "standardErrors",
                  "auto",
                  "The method of the standard errors: auto, boot, window, ker, nid, shards or"
                      + " none.")
              .check(
                  oneOf(
                      "kind of standard error",
                      "auto",
                      "boot",
                      "window",
                      "ker",
                      "nid",
                      "shards",
                      "none"))
              .flag("--se NAME"));
  public static final Option<Integer> REFITS =
      add(
          Option.of(
                  Scope.FIT,
                  "refits",
                  0,
                  "The number of bootstrap replicates. By default it is chosen from the model.")
              .check(unless(0, between(20, 10_000, "refits")))
              .flag("--refits N"));
  public static final Option<Double> LAMBDA =
      add(
          Option.of(Scope.FIT, "regParam", 0.0, "The lasso's lambda, as a number.")
              .check(unless(0.0, Checks::lambda))
              .flag("--lasso L"));
  public static final Option<String> LASSO_RULE =
      add(
          Option.of(Scope.FIT, "lasso", "", "The rule that chooses the lasso's lambda: auto or cv.")
              .check(unless("", oneOf("rule for the lasso", "auto", "cv")))
              .flag("--lasso L"));
  public static final Option<Boolean> STANDARDISE =
      add(
          Option.of(
                  Scope.FIT,
                  "standardization",
                  true,
                  "Whether to weight the lasso's penalty on each coefficient by its column's"
                      + " standard deviation.")
              .flag("--no-standardize"));
  public static final Option<Integer> FOLDS =
      add(
          Option.of(Scope.FIT, "folds", 5, "The number of folds of the lasso's cross-validation.")
              .check(between(2, 100, "folds"))
              .flag("--folds K"));
  public static final Option<double[]> LAMBDAS =
      add(
          Option.of(
                  Scope.FIT,
                  "lambdas",
                  new double[0],
                  "The values of lambda to cross-validate. By default they are chosen from the"
                      + " data.")
              .check(Checks::lambdas)
              .flag("--lambdas LIST"));
  public static final Option<String[]> FOCUS =
      add(
          Option.of(
                  Scope.FIT,
                  "focus",
                  new String[0],
                  "The terms that the lasso leaves free, and whose standard errors stay valid after"
                      + " selection.")
              .flag("--focus TERMS"));
  public static final Option<String> SUBSET =
      add(
          Option.of(
                  Scope.FIT,
                  "subset",
                  "",
                  "A condition in the formula's language. Only the rows where it holds are fitted.")
              .flag("--subset CONDITION")
              .reading(Reading.EXPRESSION));
  public static final Option<String> WEIGHTS =
      add(
          Option.of(Scope.FIT, "weightCol", "", "The column of the row weights.")
              .flag("--weights COL")
              .reading(Reading.VALUES));
  public static final Option<String> COUNTS =
      add(
          Option.of(
                  Scope.FIT,
                  "countCol",
                  "",
                  "The column of frequency weights: the number of identical rows that each stands"
                      + " for.")
              .flag("--counts COL")
              .reading(Reading.VALUES));
  public static final Option<String> CLUSTER =
      add(
          Option.of(
                  Scope.FIT,
                  "clusterCol",
                  "",
                  "The column of the unit within which rows may be dependent, or two as A,B.")
              .flag("--cluster COL")
              .reading(Reading.LABELS));
  public static final Option<String[]> CLUSTERS =
      add(
          Option.of(
                  Scope.FIT,
                  "clusterCols",
                  new String[0],
                  "One or two such columns. Rows that share a value in either may be dependent.")
              .reading(Reading.LABELS));
  public static final Option<String> TIME =
      add(
          Option.of(
                  Scope.FIT,
                  "timeCol",
                  "",
                  "A column of numbers, dates or times. Rows that are near in it may be dependent.")
              .flag("--time COL")
              .reading(Reading.VALUES));
  public static final Option<String> ZONE =
      add(
          Option.of(
                  Scope.FIT,
                  "timeZone",
                  "",
                  "The time zone of hour(), wday() and the other parts of a time. By default it is"
                      + " the column's own, or the Spark session's.")
              .flag("--zone ZONE"));
  public static final Option<Boolean> INDEPENDENT =
      add(
          Option.of(
                  Scope.FIT,
                  "independent",
                  false,
                  "Whether to take the rows as independent, even if they seem dependent.")
              .flag("--independent"));
  public static final Option<Integer> COSINES =
      add(
          Option.of(
                  Scope.FIT,
                  "cosines",
                  0,
                  "The degrees of freedom of standard errors under serial dependence. By default"
                      + " they are chosen from the data.")
              .check(unless(0, between(2, 500, "cosines")))
              .flag("--cosines N"));
  public static final Option<Double> ROUNDED =
      add(
          Option.of(
                  Scope.FIT,
                  "roundedTo",
                  0.0,
                  "The step to which the response's column was rounded. The model is then of the"
                      + " quantiles before rounding.")
              .check(unless(0.0, Checks::step))
              .flag("--rounded STEP"));
  public static final Option<Boolean> JACKKNIFE =
      add(
          Option.of(
                  Scope.FIT,
                  "jackknife",
                  false,
                  "Whether to correct a panel's bias by the half-panel jackknife.")
              .flag("--jackknife"));
  public static final Option<String> CENSORED_BELOW =
      add(
          Option.of(
                  Scope.FIT,
                  "censoredBelow",
                  "",
                  "A number or a column, on the scale of the formula's left side. A response there"
                      + " is only known to be at or below it.")
              .flag("--censored-below V")
              .reading(Reading.EXPRESSION));
  public static final Option<String> CENSORED_ABOVE =
      add(
          Option.of(
                  Scope.FIT,
                  "censoredAbove",
                  "",
                  "A number or a column, on the scale of the formula's left side. A response there"
                      + " is only known to be at or above it.")
              .flag("--censored-above V")
              .reading(Reading.EXPRESSION));
  public static final Option<String> MISSING =
      add(
          Option.of(
                  Scope.FIT,
                  "missing",
                  "drop",
                  "What a fit does with incomplete rows: drop or error.")
              .check(oneOf("rule for missing values", "drop", "error"))
              .flag("--missing RULE"));
  public static final Option<double[]> NOT_MISSING =
      add(
          Option.of(
              Scope.FIT,
              "notMissing",
              new double[0],
              "Values that are real, though they look like codes for missing, as --not-na gives"
                  + " them."));
  public static final Option<String[]> NA_WORDS =
      add(
          Option.of(
              Scope.FIT,
              "naWords",
              new String[0],
              "What --na gave. Commands apply it again to the files that they read for the"
                  + " model."));
  public static final Option<Boolean> NA_IS_TEXT =
      add(
          Option.of(
              Scope.FIT,
              "naIsText",
              false,
              "Whether --not-na gave NA. Commands apply that again too."));
  public static final Option<Integer> DEPTH =
      add(
          Option.of(
                  Scope.FIT,
                  "aggregationDepth",
                  2,
                  "The depth of the tree that merges the executors' sums.")
              .check(atLeast(1, "the aggregation depth")));
  public static final Option<Double> CONFIDENCE =
      add(
          Option.of(Scope.BANDS, "confidenceLevel", 0.95, "The confidence of intervals and bands.")
              .check(Checks::confidence)
              .flag("--level C"));
  public static final Option<Integer> DRAWS =
      add(
          Option.of(
                  Scope.BANDS, "draws", 2000, "The number of simulated paths for bands and tests.")
              .check(between(1, Limits.DRAWS, "draws"))
              .flag("--draws N"));
  public static final Option<Long> SEED =
      add(Option.of(Scope.BANDS, "seed", 1L, "The seed of all random draws.").flag("--seed N"));
  public static final Option<String> PREDICTION =
      add(
          Option.of(
              Scope.SCORING,
              "predictionCol",
              "prediction",
              "The output for the level nearest to the median. Empty for none."));
  public static final Option<String> QUANTILES =
      add(
          Option.of(
              Scope.SCORING,
              "quantilesCol",
              "quantiles",
              "The column of the vector of all levels' quantiles. Empty for none."));
  public static final Option<Boolean> REARRANGE =
      add(
          Option.of(
                  Scope.SCORING,
                  "rearrange",
                  true,
                  "Whether to sort each row's predicted quantiles, so that they never cross.")
              .flag("--raw"));
  public static final Option<String> SCALE =
      add(
          Option.of(
                  Scope.SCORING,
                  "scale",
                  "formula",
                  "The scale of results: formula keeps that of the formula's left side, and"
                      + " response undoes a transformation such as log.")
              .check(oneOf("scale", "formula", "response"))
              .flag("--scale NAME"));
  public static final Option<String> NAMES =
      add(
          Option.of(
                  Scope.SCORING,
                  "outputNames",
                  "levels",
                  "How predicted columns are named: levels, as in q0.1, or percentiles, as in p10"
                      + " and p99_9, which have no dot.")
              .check(oneOf("style of names", "levels", "percentiles"))
              .flag("--names STYLE"));
  public static final Option<String> INVALID =
      add(
          Option.of(
                  Scope.SCORING,
                  "handleInvalid",
                  "keep",
                  "What prediction does with a row that it cannot score: keep it with nulls (also"
                      + " called null), skip it, or error.")
              .check(
                  value ->
                      value.equalsIgnoreCase("null")
                          ? "keep"
                          : oneOf("rule for invalid rows", "keep", "skip", "error").apply(value))
              .flag("--invalid RULE"));
  public static final Option<String[]> GROUPS =
      add(
          Option.of(
              Scope.GROUPS, "groupCols", new String[0], "The columns whose values name a group."));
  public static final Option<String> CONTROL =
      add(
          Option.of(
                  Scope.EFFECTS,
                  "control",
                  "",
                  "The arm that the others are compared with. By default it is the first category.")
              .flag("--control VALUE"));

  public static final Option<String[]> SEGMENTS =
      add(
          Option.of(
                  Scope.EFFECTS,
                  "segments",
                  new String[0],
                  "Columns that define segments. The arms are also compared within each of their"
                      + " categories.")
              .flag("--segments COLS"));

  public static final Option<String> BALANCE =
      add(
          Option.of(
                  Scope.EFFECTS,
                  "balance",
                  "",
                  "The right side of a formula. Each arm is reweighted to the population's means of"
                      + " its columns.")
              .flag("--balance TERMS"));

  public static final Option<String> POPULATION =
      add(
          Option.of(
                  Scope.EFFECTS,
                  "population",
                  "all",
                  "Whose quantiles balancing compares: all, or the treated, who are in any arm but"
                      + " the control.")
              .check(oneOf("population", "all", "treated"))
              .flag("--population WHO"));

  public static final Option<Double> SEQUENTIAL =
      add(
          Option.of(
                  Scope.EFFECTS,
                  "sequential",
                  0.0,
                  "The planned number of clusters, or else of rows. Intervals and bands then hold"
                      + " however often one looks.")
              .check(unless(0.0, Checks::plannedSize))
              .flag("--sequential N"));

  public static final Option<double[]> SPLIT =
      add(
          Option.of(
                  Scope.EFFECTS,
                  "split",
                  new double[0],
                  "The planned shares of the arms, in the order of their categories, against which"
                      + " their counts are tested.")
              .check(Checks::shares)
              .flag("--split LIST"));

  public static final Option<String> METRIC =
      add(
          Option.of(
                  Scope.METRIC,
                  "metricName",
                  "pinball",
                  "The mean over levels that is returned: pinball, coverageError or pseudoR1.")
              .check(oneOf("metric", "pinball", "coverageError", "pseudoR1")));

  private Options() {}

  private static <T> Option<T> add(Option<T> option) {
    ALL.add(option);
    return option;
  }

  public static List<Option<?>> in(Scope... scopes) {
    return ALL.stream().filter(option -> List.of(scopes).contains(option.scope())).toList();
  }

  /** Those that every estimator and model has. */
  public static List<Option<?>> shared() {
    return in(Scope.FIT, Scope.BANDS, Scope.SCORING);
  }

  public static List<Option<?>> ofGroups() {
    return in(Scope.FIT, Scope.BANDS, Scope.SCORING, Scope.GROUPS);
  }

  public static List<Option<?>> ofEffects() {
    return Stream.of(
            List.<Option<?>>of(
                FORMULA,
                LEVELS,
                ERRORS,
                REFITS,
                SUBSET,
                WEIGHTS,
                COUNTS,
                CLUSTER,
                CLUSTERS,
                TIME,
                ZONE,
                INDEPENDENT,
                COSINES,
                ROUNDED,
                MISSING,
                NOT_MISSING,
                DEPTH),
            in(Scope.BANDS, Scope.EFFECTS))
        .flatMap(List::stream)
        .toList();
  }

  public static List<Option<?>> ofEvaluator() {
    return List.of(METRIC, QUANTILES, WEIGHTS, COUNTS);
  }

  public static Option<?> named(String name) {
    return ALL.stream().filter(option -> option.name().equals(name)).findFirst().orElseThrow();
  }
}
