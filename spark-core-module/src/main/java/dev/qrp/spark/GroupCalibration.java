package dev.qrp.spark;

import dev.qrp.assessment.Conformal;
import dev.qrp.assessment.TooFewRows;
import dev.qrp.common.InputException;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.data.Frame;
import dev.qrp.data.LocalTable;
import dev.qrp.format.PackedFit;
import dev.qrp.model.Calibration;
import dev.qrp.model.Fit;
import dev.qrp.model.Predictor;
import dev.qrp.numeric.Arithmetic;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import scala.Tuple2;

/**
 * Calibrates each group's fit on its own rows. One shuffle brings the two together.
 *
 * @param summary the example's: all rows, and for each coverage the mean of the finite margins
 */
public record GroupCalibration(GroupTable table, Calibration summary) {
  public static GroupCalibration of(
      Dataset<?> rows,
      GroupTable groups,
      List<Input> inputs,
      Conformal conformal,
      Progress progress) {
    SparkTable.checkWhole(rows);
    int fit = groups.rows().schema().fieldIndex(GroupTable.FIT);
    JavaRDD<Object[]> cells =
        groups
            .cells()
            .mapToPair(group -> new Tuple2<>((String) group[0], group))
            .cogroup(
                JavaPairRDD.fromJavaRDD(
                    GroupFitting.together(rows, groups.keys(), Input.distinct(inputs))))
            .values()
            .flatMap(
                both -> {
                  List<Frame> frames = new ArrayList<>();
                  both._2().forEach(frames::add);
                  frames.sort(Comparator.comparingLong(Frame::id));
                  List<Object[]> own = new ArrayList<>();
                  for (Object[] group : both._1()) {
                    Object[] changed = group.clone();
                    PackedFit packed =
                        new PackedFit(
                            (byte[]) group[fit], (byte[]) group[fit + 1], (byte[]) group[fit + 2]);
                    changed[fit] =
                        packed.fit().length == 0
                            ? packed.fit()
                            : PackedFit.of(calibrated(packed.unpack(), frames, conformal)).fit();
                    own.add(changed);
                  }
                  return own.iterator();
                });
    GroupTable table = groups.holding(cells);
    int count = conformal.coverages().length;
    double[] totals =
        SparkTable.described(
            cells.context(),
            "calibrating the groups",
            () ->
                cells
                    .filter(group -> ((byte[]) group[fit]).length > 0)
                    .map(
                        group -> {
                          Calibration found =
                              PackedFit.estimates((byte[]) group[fit]).calibration();
                          return Arithmetic.joined(
                              List.of(
                                  found.rows() > 0 ? found.margins() : new double[count],
                                  new double[] {
                                    (double) found.rows(), found.rows() > 0 ? 1 : 0, 1
                                  }));
                        })
                    .reduce((left, right) -> Arithmetic.combine(1, left, 1, right)));
    long calibrated = (long) totals[count + 1];
    long others = (long) totals[count + 2] - calibrated;
    if (calibrated == 0) {
      throw new InputException(
          "no group has enough rows, or clusters, to calibrate on for these coverages.");
    } else if (others > 0) {
      progress.warn(
          Warning.Kind.FEW_ROWS,
          "%s had too few rows, or clusters, to calibrate on. Their intervals have no ends.",
          Text.count(others, "group"));
    }
    return new GroupCalibration(
        table,
        new Calibration(
            (long) totals[count],
            conformal.coverages(),
            Arithmetic.scaled(1.0 / calibrated, Arrays.copyOf(totals, count)),
            progress.warnings(),
            conformal.side()));
  }

  private static Fit calibrated(Fit fit, List<Frame> frames, Conformal conformal) {
    try {
      return fit.with(
          frames.stream()
                  .allMatch(
                      frame ->
                          Predictor.of(fit, fit.taus(), false).invalid(frame).cardinality()
                              == frame.rows())
              ? conformal.endless()
              : conformal.calibrate(new LocalTable(List.of(frames)), fit, Progress.silent()));
    } catch (TooFewRows few) {
      return fit.with(conformal.endless());
    }
  }
}
