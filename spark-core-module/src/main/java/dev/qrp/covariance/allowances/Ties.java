package dev.qrp.covariance.allowances;

import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.conditioning.Conditioned;
import dev.qrp.covariance.sandwich.WindowDensity;
import dev.qrp.exact.MeasuredPlane;
import dev.qrp.formula.ModelSpec;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.numeric.Runs;
import dev.qrp.options.Feature;
import dev.qrp.options.FitKind;
import dev.qrp.shards.Pilot;
import dev.qrp.solver.Reweighting;
import dev.qrp.summary.Grid;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Finds the levels at which tied responses matter beside the sampling error. There an estimate
 * jumps from heap to heap, and neither a window nor a refit sees how far it might have jumped.
 */
public final class Ties {
  /**
   * A heap matters once it holds this share of the weight by which chance moves a quantile. The
   * study of placebos set it.
   */
  private static final double MATTERS = 0.75;

  /** With no more responses than this in a window, a plane can tilt from one heap to the next. */
  private static final double FEW_IN_WINDOW = 4;

  private Ties() {}

  public static List<Double> mattering(List<MeasuredPlane> levels, Conditioned rows, Pilot pilot) {
    double largest = Runs.of(pilot.rows().response(), pilot.rows().weights(), 0).largestHeap();
    return levels.stream()
        .filter(level -> largest > limit(level.tau(), rows) && matter(level, rows, pilot))
        .map(MeasuredPlane::tau)
        .toList();
  }

  private static double limit(double tau, Conditioned rows) {
    return MATTERS * rows.weight() * Math.sqrt(tau * (1 - tau) / rows.effectiveCount());
  }

  private static boolean matter(MeasuredPlane level, Conditioned rows, Pilot pilot) {
    double limit = limit(level.tau(), rows);
    double window =
        pilot.distanceHolding(
            WindowDensity.share(level.tau(), rows), level.plane(), rows.geometry(), false);
    double[] residuals = level.plane().residuals(pilot.rows(), rows.geometry());
    // The rows of the vertex have a residual of exactly 0, and are no heap.
    int[] near =
        IntStream.range(0, residuals.length)
            .filter(i -> residuals[i] != 0 && Math.abs(residuals[i]) <= window)
            .toArray();
    double[] weights = Arithmetic.gather(pilot.rows().weights(), near, near.length);
    double ofResponses =
        Runs.of(Arithmetic.gather(pilot.rows().response(), near, near.length), weights, 0)
            .typicalHeap();
    return level.tiedWeight() > limit
        || Runs.of(Arithmetic.gather(residuals, near, near.length), weights, 1e-9 * window)
                .typicalHeap()
            > limit
        || ofResponses > Math.max(limit, Arithmetic.sum(weights) / FEW_IN_WINDOW);
  }

  /** What turns the responses into ones without heaps. */
  public static Reweighting spreading(Pilot pilot) {
    return TiedValues.of(pilot);
  }

  /** What the errors do about ties that matter. */
  public enum Remedy {
    WIDENED(Warning.Kind.ROUNDED_RESPONSE, "so any intervals there are widened"),
    SPREAD(
        Warning.Kind.ROUNDED_RESPONSE,
        "so the fit is to responses that are spread over their ties"),
    NONE(
        Warning.Kind.HEAPED_RESPONSE,
        "and these standard errors do not allow for it, as the default ones do");

    private final Warning.Kind kind;
    private final String words;

    Remedy(Warning.Kind kind, String words) {
      this.kind = kind;
      this.words = words;
    }
  }

  /**
   * Says what was done about the ties at the levels where they matter, and what the user can do.
   */
  public static void warn(List<Double> levels, Remedy remedy, Conditioned rows, Progress progress) {
    Grid grid = Grid.of(rows.table(), rows.encoder().design().spec(), rows.count());
    ModelSpec spec = rows.encoder().design().spec();
    boolean even = grid.step() > 0 && grid.isEven(grid.step());
    boolean advises =
        even
            && !spec.rounding().applies()
            && spec.formula().parts().kind().orElse(FitKind.PLAIN).supports(Feature.ROUNDING);
    String step = Text.plain(grid.step());
    String found =
        even
            ? "the response comes in steps of " + step
            : "the response has many tied values"
                + (grid.someHeaps().isEmpty() ? "" : ", such as " + Text.list(grid.someHeaps()));
    progress.warn(
        Warning.of(
                remedy.kind,
                "%s. That matters at %s, %s.%s",
                found,
                Text.levels(levels),
                remedy.words,
                advises ? " For finer estimates, add --rounded " + step + "." : "")
            .at(levels));
  }

  /**
   * A step that is wrong, or heaps that are coarser than it, leave ties that nothing sees any more.
   */
  public static void checkStep(Conditioned rows, boolean hasErrors, Progress progress) {
    ModelSpec spec = rows.encoder().design().spec();
    double step = spec.rounding().step();
    Grid grid = Grid.of(rows.table(), spec, rows.count());
    if (!grid.lieOn(step)) {
      progress.warn(
          Warning.Kind.WRONG_STEP,
          "column %s does not come in steps of %s%s, so the fit adds noise to it that rounding did"
              + " not take away.",
          Text.quote(spec.rounding().column()),
          Text.plain(step),
          grid.step() > 0 ? " but of " + Text.plain(grid.step()) : "");
    } else if (hasErrors
        && spec.rounding().masses().isEmpty()
        && !grid.isEven(step)
        && grid.heapShare() * rows.weight() > limit(0.5, rows)) {
      progress.warn(
          Warning.Kind.HEAPED_RESPONSE,
          "column %s has many ties, such as at %s, which steps of %s do not undo, so intervals"
              + " may cover too seldom. %s",
          Text.quote(spec.rounding().column()),
          Text.list(grid.someHeaps()),
          Text.plain(step),
          grid.step() > step
              ? "Use --rounded " + Text.plain(grid.step()) + "."
              : "Without --rounded they allow for such ties.");
    }
  }
}
