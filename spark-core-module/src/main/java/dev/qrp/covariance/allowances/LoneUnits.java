package dev.qrp.covariance.allowances;

import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.covariance.CoverageWarnings;
import dev.qrp.covariance.EffectiveSample;
import dev.qrp.covariance.FittedRows;
import dev.qrp.data.Field;
import dev.qrp.matrix.Block;
import dev.qrp.options.ErrorMethod;
import java.util.Arrays;
import java.util.List;

/**
 * A panel's terms that vary in only one or two clusters or periods. Those units' scores sum to
 * zero, so a sandwich sees none of the error, and such a term gets none.
 */
public final class LoneUnits {
  /** An effective count, which lies between those of two and of three equal clusters. */
  private static final double FEWEST_CLUSTERS = 2.6;

  /**
   * A panel's pilot holds differences of rows, in which one period counts as four, and two as
   * eight.
   */
  private static final double FEWEST_PERIODS = 9;

  private LoneUnits() {}

  /**
   * The other terms. It warns of these, which is how the model knows them. A named method does what
   * it states.
   */
  public static List<EffectiveSample> without(FittedRows fitted, List<EffectiveSample> supports) {
    if (fitted.settings().errors() != ErrorMethod.AUTO
        || !fitted.rows().encoder().design().isPanel()) {
      return supports;
    }
    Block rows = fitted.pilot().rows();
    boolean clustered = rows.clusters().length > 0;
    double periods =
        Math.min(
            FEWEST_PERIODS,
            (double) Arrays.stream(rows.carried(Field.Role.TIME, 0)).distinct().count() / 2);
    List<EffectiveSample> lone =
        supports.stream()
            .filter(
                support ->
                    !support.smooth()
                        && (clustered
                            ? support.clusters() < FEWEST_CLUSTERS
                            : support.periods() < periods))
            .toList();
    if (!lone.isEmpty()) {
      List<String> terms = CoverageWarnings.terms(lone);
      fitted
          .progress()
          .warn(
              Warning.of(
                      Warning.Kind.LONE_UNITS,
                      "no standard errors or bands for %s, since it varies in only one or two %s,"
                          + " whose own error cannot be estimated. %s",
                      Text.quoted(terms),
                      clustered ? "clusters" : "periods",
                      clustered
                          ? "Cluster by a smaller unit, if those are independent."
                          : "If units are independent within a period, add --cluster with their"
                              + " column.")
                  .about(terms));
    }
    return supports.stream().filter(support -> !lone.contains(support)).toList();
  }
}
