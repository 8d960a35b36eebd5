package dev.qrp.service;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.formula.Expression;
import dev.qrp.formula.Formula;
import dev.qrp.formula.Resolver;
import dev.qrp.inference.Confidence;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.source.Source;
import dev.qrp.source.Subset;
import dev.qrp.spark.Binding;
import java.util.List;
import java.util.UUID;
import org.apache.commons.lang3.StringUtils;
import org.apache.spark.sql.types.StructType;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What the settings of a fit mean for some rows. */
public final class Modelling {
  private Modelling() {}

  /**
   * It is not kept in a field, since the command checks its settings before it turns the log off.
   */
  private static Logger logger() {
    return LoggerFactory.getLogger("dev.qrp.ml.QuantileRegression");
  }

  public static void log(String stage) {
    logger().info("{}", stage);
  }

  public static void log(Warning warning) {
    if (warning.kind().isNote()) {
      logger().info("{}", warning.message());
    } else {
      logger().warn("{}", warning.message());
    }
  }

  /** In Spark ML's form. */
  static String newUid(String prefix) {
    return prefix + "_" + StringUtils.right(UUID.randomUUID().toString(), 12);
  }

  /** Refuses settings that no data could satisfy. */
  @CanIgnoreReturnValue
  public static Settings checked(Settings given) {
    Settings settings = given.checked();
    Confidence.of(settings);
    if (!settings.isDefault(Options.FORMULA)) {
      Formula.checkSyntax(settings.get(Options.FORMULA));
    }
    if (!settings.isDefault(Options.SUBSET)) {
      Subset.checkSyntax(settings.get(Options.SUBSET));
    }
    settings.check();
    return settings;
  }

  /** The one column that a formula's left side reads. */
  public static String responseColumn(String formula) {
    List<String> names = Formula.mentionsOnTheLeft(formula);
    if (names.size() != 1) {
      throw InputException.of(
          "the left side of %s must read one column, which is y.", Text.quote(formula));
    }
    return names.get(0);
  }

  public static Binding binding(Settings settings, Source rows, List<String> groups) {
    return binding(settings, rows.schema(), groups, rows.zone());
  }

  @CanIgnoreReturnValue
  public static Binding binding(
      Settings settings, StructType schema, List<String> groups, String zone) {
    String formula = settings.get(Options.FORMULA);
    if (formula.isEmpty()) {
      formula =
          new Expression.Name(settings.get(Options.LABEL)).text()
              + (settings.get(Options.INTERCEPT) ? " ~ " : " ~ 0 + ")
              + new Expression.Name(settings.get(Options.FEATURES)).text();
    } else if (!settings.get(Options.INTERCEPT)) {
      throw new InputException("with a formula, write \"0 +\" in it to leave out the intercept.");
    }
    return Binding.of(schema, formula, settings, groups, zone);
  }

  /** The rows with text in the columns whose whole numbers a double cannot tell apart. */
  static Source keptApart(Source rows, List<Settings> models, List<String> groups) {
    return rows.keptApart(
        models.stream().map(settings -> binding(settings, rows, groups).spec().formula()).toList());
  }

  /** The functions that a formula may call. */
  public static List<String> functions() {
    return Resolver.functions();
  }

  /** A term as the names of its coefficients spell it. */
  public static String spelled(String term) {
    return Formula.spelled(term);
  }
}
