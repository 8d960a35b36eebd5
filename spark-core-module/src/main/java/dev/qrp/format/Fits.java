package dev.qrp.format;

import dev.qrp.common.Names;
import dev.qrp.matrix.Coordinates;
import dev.qrp.matrix.Recoding;
import dev.qrp.model.Calibration;
import dev.qrp.model.Covariance;
import dev.qrp.model.Fit;
import dev.qrp.model.LevelGrid;
import dev.qrp.model.Side;
import dev.qrp.options.ErrorMethod;
import dev.qrp.options.FitMethod;
import dev.qrp.summary.RowSketch;
import dev.qrp.terms.Description;
import dev.qrp.terms.Design;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** Fits to and from their saved form, apart from the covariance's matrices. */
final class Fits {
  static final int VERSION = 7;

  /** What the models of formats 1 to 3 have. */
  static final Saved.Margins UNCALIBRATED = write(Calibration.NONE);

  static final Saved.Sketch UNSKETCHED = write(RowSketch.NONE);

  static final Saved.Rounding UNROUNDED = new Saved.Rounding("", 0, 0, List.of());

  private Fits() {}

  /** Up to format 4, all targets shared a level's degrees of freedom. */
  static Saved.Degrees sharedDegrees(int levels) {
    return new Saved.Degrees(new int[0], new double[levels][0]);
  }

  static List<String> clusters(String only) {
    return only.isEmpty() ? List.of() : List.of(only);
  }

  static Saved.Model write(Fit fit, long factorChecksum) {
    Covariance covariance = fit.estimatedCovariance();
    Fit.Diagnostics how = fit.diagnostics();
    return new Saved.Model(
        VERSION,
        Designs.write(fit.design()),
        new Saved.Estimates(
            fit.coordinates().steps().stream()
                .map(
                    step ->
                        new Saved.Recoding(
                            step.inputWidth(),
                            step.sources(),
                            step.centres(),
                            step.scales(),
                            step.combinations(),
                            step.relations()))
                .toList(),
            new Saved.Levels(fit.taus(), fit.grid().projection()),
            fit.coefficients(),
            fit.leastSquares(),
            covariance.bridge(),
            covariance.degreesOfFreedom(),
            Arrays.stream(covariance.factors())
                .mapToInt(factor -> factor.length == 0 ? 0 : factor[0].length)
                .toArray(),
            factorChecksum,
            new Saved.Degrees(covariance.columns(), covariance.degreesByColumn())),
        fit.variables().stream()
            .map(
                each ->
                    new Saved.Variable(each.name(), each.least(), each.greatest(), each.typical()))
            .toList(),
        new Saved.Diagnostics(
            Names.word(how.method()),
            Names.word(how.errors()),
            how.rows(),
            how.rowsDropped(),
            how.zeroWeightRows(),
            how.shards(),
            how.passes(),
            how.rowsCollected(),
            SavedWarnings.write(how.warnings()),
            how.seconds(),
            how.losses(),
            how.optimal(),
            how.remainders(),
            write(how.sketch())),
        SavedPenalties.write(fit.penalties()),
        write(fit.calibration()),
        SavedParticulars.write(fit.particulars(), fit.design().spec().formula().parts()),
        SavedShape.write(fit.shape()));
  }

  private static Saved.Sketch write(RowSketch sketch) {
    return new Saved.Sketch(
        sketch.rows(), sketch.ceiling(), sketch.pairs(), sketch.checksum(), sketch.bits());
  }

  private static Saved.Margins write(Calibration calibration) {
    return new Saved.Margins(
        calibration.rows(),
        calibration.coverages(),
        calibration.margins(),
        SavedWarnings.write(calibration.warnings()),
        Names.word(calibration.side()));
  }

  /** The design, once all else is known to fit it. */
  static Design design(Saved.Model saved) throws IOException {
    Design design =
        Designs.read(
            saved.design(),
            saved.variables().stream().map(Saved.Variable::name).toList(),
            SavedParticulars.parts(saved.particulars()));
    Shapes.check(saved, design.names().size());
    return design;
  }

  static Fit read(Saved.Model saved, Design design, double[][][] factors) throws Damage {
    Saved.Estimates estimates = saved.estimates();
    Saved.Diagnostics how = saved.diagnostics();
    Saved.Margins margins = saved.calibration();
    Saved.Sketch sketch = how.sketch();
    Damage.unless(
        sketch.pairs() >= 0 && (sketch.rows() > 0 || sketch.bits().length == 0),
        "the sketch and its rows");
    return new Fit(
        design,
        new Coordinates(
            estimates.recodings().stream()
                .map(
                    step ->
                        new Recoding(
                            step.inputWidth(),
                            step.sources(),
                            step.centres(),
                            step.scales(),
                            step.combinations(),
                            step.relations()))
                .toList()),
        new LevelGrid(estimates.levels().taus(), estimates.levels().projection()),
        estimates.coefficients(),
        estimates.leastSquares(),
        new Covariance(
            estimates.bridge(),
            factors,
            estimates.degreesOfFreedom(),
            estimates.degrees().columns(),
            estimates.degrees().byLevel()),
        saved.variables().stream()
            .map(
                each ->
                    new Description.Variable(
                        each.name(), each.least(), each.greatest(), each.typical()))
            .toList(),
        new Fit.Diagnostics(
            constant(how.method(), FitMethod.values()),
            constant(how.errors(), ErrorMethod.values()),
            how.rows(),
            how.rowsDropped(),
            how.zeroWeightRows(),
            how.shards(),
            how.passes(),
            how.rowsCollected(),
            SavedWarnings.read(how.warnings()),
            how.seconds(),
            how.losses(),
            how.optimal(),
            how.remainders(),
            new RowSketch(
                sketch.rows(), sketch.ceiling(), sketch.pairs(), sketch.checksum(), sketch.bits())),
        SavedPenalties.read(saved.penalties()),
        new Calibration(
            margins.rows(),
            margins.coverages(),
            margins.margins(),
            SavedWarnings.read(margins.warnings()),
            constant(margins.side(), Side.values())),
        SavedParticulars.read(saved.particulars(), estimates.coefficients().length),
        SavedShape.read(saved.shape(), estimates));
  }

  static <E extends Enum<E>> E constant(String word, E[] all) throws Damage {
    return Stream.of(all)
        .filter(each -> Names.word(each).equals(word))
        .findFirst()
        .orElseThrow(() -> new Damage("its method is unknown"));
  }
}
