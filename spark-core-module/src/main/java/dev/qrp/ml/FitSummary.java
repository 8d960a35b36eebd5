package dev.qrp.ml;

import dev.qrp.common.Names;
import dev.qrp.common.Warning;
import dev.qrp.model.Fit;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * How a fit went.
 *
 * @param passes readings of the cached data
 * @param rowsCollected rows sent to the driver, over all levels and passes
 * @param seconds by stage
 * @param standardErrors the method that was used, also when {@code auto} chose it.
 * @param zeroWeightRows those of {@code rows} whose weight is zero. Release 1 did not count them,
 *     so its models say 0.
 * @param warningKinds a stable name for the kind of each warning; {@code other} in a model that was
 *     saved before version 0.3.0
 * @param warningTerms for each warning, all the terms that it is about, of which its text may name
 *     only a few
 * @param warningLevels for each, "warning" or "note"
 */
public record FitSummary(
    String formula,
    String method,
    long rows,
    long rowsDropped,
    int shards,
    int passes,
    long rowsCollected,
    List<String> warnings,
    Map<String, Double> seconds,
    List<Level> levels,
    String standardErrors,
    long zeroWeightRows,
    List<String> warningKinds,
    List<List<String>> warningTerms,
    List<String> warningLevels) {

  /**
   * One level of a fit.
   *
   * @param loss Σ wρτ(y − z′γ) over all rows
   * @param optimal whether a pass over all rows confirmed the optimality condition
   * @param remainder the most, in standard errors, by which a linear target differs from the
   *     optimum's
   */
  public record Level(double tau, double loss, boolean optimal, double remainder) {}

  /**
   * Internal.
   *
   * @hidden
   */
  @SuppressWarnings("InvalidBlockTag") // Javadoc has this tag.
  public static FitSummary of(Fit fit) {
    Fit.Diagnostics facts = fit.diagnostics();
    return new FitSummary(
        fit.design().spec().formula().text(),
        Names.word(facts.method()),
        facts.rows(),
        facts.rowsDropped(),
        facts.shards(),
        facts.passes(),
        facts.rowsCollected(),
        facts.messages(),
        Collections.unmodifiableMap(facts.seconds()),
        IntStream.range(0, fit.grid().size())
            .mapToObj(
                k ->
                    new Level(
                        fit.taus()[k],
                        facts.losses()[k],
                        facts.optimal()[k],
                        facts.remainders()[k]))
            .toList(),
        Names.word(facts.errors()),
        facts.zeroWeightRows(),
        Warning.kinds(facts.warnings()),
        facts.warnings().stream().map(Warning::terms).toList(),
        facts.warnings().stream().map(Warning::level).toList());
  }
}
