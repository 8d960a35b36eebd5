package dev.qrp.service;

import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import dev.qrp.inference.Confidence;
import dev.qrp.model.Fit;
import dev.qrp.model.GroupCounts;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import dev.qrp.source.CountColumn;
import dev.qrp.source.GroupFits;
import dev.qrp.source.Source;
import dev.qrp.source.Subset;
import dev.qrp.spark.Binding;
import dev.qrp.spark.GroupFitting;
import dev.qrp.spark.GroupKeys;
import dev.qrp.spark.Input;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.spark.sql.types.StructType;

/**
 * Fits a model to each group of rows.
 *
 * @param wantsCoefficients whether those are surely wanted, which makes them cost less
 */
public record GroupFitRequest(Settings settings, boolean wantsCoefficients) {
  /** The columns that follow a group's own in the results. */
  private static final List<String> RESERVED =
      List.of(
          "rows",
          "optimal",
          "problem",
          "term",
          "tau",
          "estimate",
          "std_error",
          "lower",
          "upper",
          "band_lower",
          "band_upper",
          "p_value",
          "df");

  public GroupedModel run(Source given, Consumer<String> listener) {
    Settings checked = Modelling.checked(settings);
    GroupKeys keys = keys(given.schema());
    checked.checkSupport(Modelling.binding(checked, given, keys.columns()).spec().kind(checked));
    Source rows =
        CountColumn.expanded(
            Modelling.keptApart(Subset.of(given, checked), List.of(checked), keys.columns()),
            checked,
            listener);
    Binding binding = Modelling.binding(checked, rows, keys.columns());
    GroupFits.Made made =
        rows.fitGroups(
            new GroupFitting.Plan(
                keys,
                Input.distinct(binding.inputs()),
                new GroupFitting.Recipe(binding.spec(), binding.entryNames(), checked),
                checked.get(Options.DEPTH)),
            wantsCoefficients
                ? Optional.of(GroupedModel.coefficients(Confidence.of(checked)))
                : Optional.empty(),
            listener);
    GroupCounts counts = made.tally().counts(keys.columns(), keys.types(), keys::describe);
    Fit example = made.tally().example(keys::describe);
    counts.warnings().forEach(Modelling::log);
    return new GroupedModel(
        Modelling.newUid("qrpGroups"), settings, example, counts, made.fits(), "");
  }

  public GroupKeys keys(StructType schema) {
    GroupKeys keys = GroupKeys.of(schema, List.of(settings.get(Options.GROUPS)));
    for (String name : keys.columns()) {
      if (RESERVED.contains(name.toLowerCase(Locale.ROOT))) {
        throw InputException.of(
            "the results have a column %s of their own, so a group's column cannot have that name."
                + " Rename it.",
            Text.quote(name));
      }
    }
    return keys;
  }
}
