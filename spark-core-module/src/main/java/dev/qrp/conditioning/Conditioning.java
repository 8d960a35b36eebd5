package dev.qrp.conditioning;

import dev.qrp.common.InputException;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.data.Table;
import dev.qrp.matrix.Block;
import dev.qrp.matrix.Coordinates;
import dev.qrp.matrix.Recoding;
import dev.qrp.matrix.RowMatrix;
import dev.qrp.matrix.Units;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.solver.Geometry;
import dev.qrp.solver.Reweighting;
import dev.qrp.terms.Curve;
import dev.qrp.terms.Description;
import dev.qrp.terms.Design;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds coordinates in which the design is well conditioned and of full rank. */
public final class Conditioning {
  private static final int CONDITIONING_ROUNDS = 6;

  /** In working units the smaller responses are near 1, unless the largest would pass this. */
  private static final double LARGEST_RESPONSE = 0x1p900;

  private Conditioning() {}

  /** Warns of each column that has to be dropped. */
  public static Conditioned of(Table table, Description description, Progress progress) {
    return of(
        table,
        description,
        IntStream.range(0, description.design().names().size()).toArray(),
        List.of(),
        progress);
  }

  /**
   * As if the design had only some columns, in the given order.
   *
   * @param penalised rows on R's columns that a penalty adds, besides those of the design's curves
   */
  public static Conditioned of(
      Table table,
      Description description,
      int[] columns,
      List<double[]> penalised,
      Progress progress) {
    Design design = description.design();
    // Only what varies within a panel's units tells anything of its slopes.
    Reweighting varying = design.isPanel() ? rows -> Units.of(rows).pairs() : Reweighting.none();
    RowMatrix added = addedRows(description, penalised);
    Block first = description.sample();
    Recoding standardising = standardising(description).keeping(columns);
    double largest =
        Math.min(Double.MAX_VALUE, description.responseRange() + Math.abs(first.response()[0]));
    double scale = Math.min(1, Recoding.unitScale(largest / LARGEST_RESPONSE));
    Coordinates coordinates = new Coordinates(List.of(standardising));
    double[] noise = new double[0];
    BitSet inSplines = new BitSet();
    IntStream.range(0, columns.length)
        .forEach(at -> inSplines.set(at, design.smoothSpan(columns[at]).isPresent()));
    Ridge ridge = null;
    for (int round = 0; ; round++) {
      Encoder encoder = new Encoder(design, coordinates, scale, varying);
      Moments moments =
          table.run(
              "summing the design",
              new Moments.Summing(
                      coordinates.width(),
                      !design.spec().weights().isEmpty(),
                      centre(description, scale))
                  .after(encoder));
      if (moments.rows == 0) {
        throw new InputException("no unit has two rows, so nothing varies within units.");
      }
      ridge =
          ridge != null ? ridge : Ridge.of(added, coordinates, moments.meanGram(), moments.rows);
      ridge.addTo(moments, coordinates);
      double[][] gram = moments.meanGram();
      checkFinite(gram, design, coordinates);
      RankCheck check =
          new RankCheck(
              gram,
              round == 0 ? RankCheck.inputNoise(gram, standardising, design.isPanel()) : noise,
              inSplines::get,
              round == 0,
              round == CONDITIONING_ROUNDS);
      Recoding step = check.recoding();
      coordinates =
          check.needsAnotherPass() || step.relations().length > 0
              ? coordinates.then(step)
              : coordinates;
      noise = check.nextNoise();
      if (!check.needsAnotherPass()) {
        if (Arrays.stream(coordinates.origins())
            .allMatch(column -> column >= design.shownWidth())) {
          throw InputException.of(
              "every column of the model is %s, so there is nothing to fit.",
              design.isPanel() ? "constant within units" : "zero");
        }
        warnOfDropped(design, columns, coordinates, progress);
        return summarise(
            table,
            description,
            new Encoder(
                design,
                coordinates,
                scale < 1
                    ? scale
                    : workingScale(Math.max(moments.smallResponse(), largest / LARGEST_RESPONSE)),
                varying),
            scale,
            moments,
            step.sources());
      }
    }
  }

  /**
   * A response that is near enough to 1 already keeps its units, so that passes need not copy it.
   */
  private static double workingScale(double small) {
    double scale = Recoding.unitScale(small);
    return scale >= 1.0 / 8 && scale <= 8 ? 1 : scale;
  }

  /** The first change of all columns, which a lasso's penalties must share. */
  public static Recoding standardising(Description description) {
    Design design = description.design();
    Recoding standard =
        Recoding.standardising(description.sample().design(), design.hasIntercept());
    // The rank of a panel's differences is judged against columns of size 1.
    return design.isPanel() ? standard : standard.sparing();
  }

  /**
   * The same rows with more columns, which have a penalty each and so need no check of rank. Only
   * the metric and the totals of the result hold; it is for fitting, not for errors.
   */
  public static Conditioned widened(Conditioned base, Recoding added) {
    Encoder encoder = base.encoder().widened(added);
    int width = encoder.coordinates().width();
    Moments moments =
        base.table()
            .run(
                "summing " + Text.count(width, "column"),
                new Moments.Summing(width, false, 0).after(encoder));
    double[][] gram = moments.meanGram();
    checkFinite(gram, encoder.design(), encoder.coordinates());
    for (int j = 0; j < width; j++) {
      if (j < base.width()) {
        System.arraycopy(base.geometry().gram()[j], 0, gram[j], 0, base.width());
      } else {
        gram[j][j] *= 1 + Ridge.SHARE;
      }
    }
    return new Conditioned(
        base.table(),
        base.description(),
        encoder,
        new Geometry(gram),
        base.count(),
        base.weight(),
        base.effectiveCount(),
        moments.total,
        Arithmetic.scaled(base.weight() * base.weight() / base.effectiveCount(), gram),
        new double[width],
        base.constantLosses(),
        ThreadLocalRandom.current().nextLong(),
        base.origin());
  }

  /** The same columns, with the rows and the sums that a reweighting leaves. */
  public static Conditioned reweighted(Conditioned base, Reweighting reweighting) {
    Encoder encoder = base.encoder().with(reweighting);
    Moments moments =
        base.table()
            .run(
                "summing the reweighted design",
                new Moments.Summing(
                        base.width(), true, centre(base.description(), encoder.responseScale()))
                    .after(encoder));
    Coordinates coordinates = encoder.coordinates();
    Ridge.of(
            addedRows(base.description(), List.of()),
            coordinates,
            base.geometry().gram(),
            moments.rows)
        .addTo(moments, coordinates);
    Conditioned changed =
        summarise(
            base.table(),
            base.description(),
            encoder,
            encoder.responseScale(),
            moments,
            IntStream.range(0, base.width()).toArray());
    return base.origin().map(origin -> changed.counted(base.table(), origin)).orElse(changed);
  }

  private static RowMatrix addedRows(Description description, List<double[]> penalised) {
    return RowMatrix.sparse(
        description.design().names().size(),
        Stream.concat(penalised.stream(), description.curves().stream().flatMap(Curve::rows))
            .toArray(double[][]::new));
  }

  private static Conditioned summarise(
      Table table,
      Description description,
      Encoder encoder,
      double summedScale,
      Moments moments,
      int[] kept) {
    double[][] gram = restrict(moments.gram.total(), kept);
    Geometry geometry = new Geometry(Arithmetic.scaled(1 / moments.weight, gram));
    double[] responseMean =
        Arithmetic.scaled(
            encoder.responseScale() / summedScale / moments.weight,
            Arithmetic.gather(moments.responseTotal, kept, kept.length));
    return new Conditioned(
        table,
        description,
        encoder,
        geometry,
        moments.rows,
        moments.weight,
        moments.weight * moments.weight / moments.squaredWeight,
        Arithmetic.gather(moments.total, kept, kept.length),
        moments.weighted ? restrict(moments.scoreGram.total(), kept) : gram,
        geometry.solve(responseMean),
        taus -> Arithmetic.scaled(1 / summedScale, moments.responses.leastLosses(taus)),
        ThreadLocalRandom.current().nextLong(),
        Optional.empty());
  }

  private static double centre(Description description, double scale) {
    return scale * Recoding.median(description.sample().response());
  }

  private static void checkFinite(double[][] gram, Design design, Coordinates coordinates) {
    for (int j = 0; j < gram.length; j++) {
      if (!Double.isFinite(gram[j][j])) {
        throw InputException.of(
            "the values of %s, or the weights, are too large to compute with. Rescale them.",
            design.names().get(coordinates.origins()[j]));
      }
    }
  }

  /** The rows with a further change to their weights or responses. */
  public static Conditioned changed(Conditioned rows, Reweighting change) {
    return reweighted(rows, rows.encoder().reweighting().then(change));
  }

  public static void warnOfDropped(
      Design design, int[] columns, Coordinates coordinates, Progress progress) {
    int[] kept = Arrays.stream(coordinates.origins()).sorted().toArray();
    List<String> dropped =
        Arrays.stream(columns)
            .filter(j -> j < design.shownWidth() && Arrays.binarySearch(kept, j) < 0)
            .mapToObj(j -> design.names().get(j))
            .toList();
    if (!dropped.isEmpty()) {
      progress.warn(
          Warning.of(
                  Warning.Kind.DROPPED_COLUMNS,
                  "dropped %s: %s. Each is %s, so the fitted values are unchanged.",
                  Text.count(dropped.size(), "redundant column"),
                  Text.quoted(dropped),
                  design.isPanel()
                      ? "constant within units, or a combination of the factors and earlier columns"
                      : "empty or a combination of earlier columns")
              .about(dropped));
    }
  }

  private static double[][] restrict(double[][] matrix, int[] kept) {
    return Arrays.stream(kept)
        .mapToObj(j -> Arithmetic.gather(matrix[j], kept, kept.length))
        .toArray(double[][]::new);
  }
}
