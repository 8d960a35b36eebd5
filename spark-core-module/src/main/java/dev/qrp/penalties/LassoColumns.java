package dev.qrp.penalties;

import dev.qrp.common.InputException;
import dev.qrp.common.Progress;
import dev.qrp.conditioning.Conditioned;
import dev.qrp.conditioning.Conditioning;
import dev.qrp.conditioning.Encoder;
import dev.qrp.data.Pass;
import dev.qrp.data.Table;
import dev.qrp.matrix.Block;
import dev.qrp.matrix.ColumnSums;
import dev.qrp.matrix.Coordinates;
import dev.qrp.matrix.Recoding;
import dev.qrp.numeric.IntList;
import dev.qrp.solver.ExtraRow;
import dev.qrp.terms.Description;
import dev.qrp.terms.Design;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * All columns of a design under the lasso, with no matrix of their products.
 *
 * @param base the rows on the columns that every fit has
 * @param all centres and scales every column, as a fit that takes it up does
 * @param sums of the columns so scaled
 * @param loads sⱼ for the columns so scaled; 0 for those that have no penalty
 * @param candidates the columns that a fit may add to those of the base
 */
public record LassoColumns(
    Conditioned base, Encoder all, ColumnSums sums, double[] loads, int[] candidates) {
  /** The rows on the free columns. A fit needs some column, so without them it has the first. */
  public static Conditioned base(
      Table table, Description description, LassoSettings settings, Progress progress) {
    int[] free = settings.freeColumns(description);
    double[] first = new double[description.design().names().size()];
    first[0] = 1;
    return free.length > 0
        ? Conditioning.of(table, description, free, List.of(), progress)
        : Conditioning.of(table, description, new int[1], List.of(first), progress);
  }

  public static LassoColumns of(Conditioned base, LassoSettings settings) {
    Design design = base.encoder().design();
    Recoding scaling = Conditioning.standardising(base.description());
    Encoder all =
        new Encoder(design, new Coordinates(List.of(scaling)), base.encoder().responseScale());
    int width = design.names().size();
    ColumnSums sums = base.table().run("measuring the columns", new Measuring(width).after(all));
    int[] free = settings.freeColumns(base.description());
    double[] loads = new double[width];
    IntList candidates = new IntList();
    for (int j = 0; j < width; j++) {
      if (!Double.isFinite(sums.deviation(j))) {
        throw InputException.of(
            "the values of %s, or the weights, are too large to compute with. Rescale them.",
            design.names().get(j));
      } else if (Arrays.binarySearch(free, j) < 0) {
        loads[j] = settings.standardise() ? sums.deviation(j) : scaling.scales()[j];
        boolean useless = sums.deviation(j) == 0 && (design.hasIntercept() || sums.mean(j) == 0);
        if (!useless && (j > 0 || free.length > 0)) {
          candidates.add(j);
        }
      }
    }
    return new LassoColumns(base, all, sums, loads, candidates.toArray());
  }

  int width() {
    return loads.length;
  }

  /** The size of what a column can explain that the intercept cannot. */
  double spread(int column) {
    return all.design().hasIntercept()
        ? sums.deviation(column)
        : Math.hypot(sums.deviation(column), sums.mean(column));
  }

  /** The columns whose penalty can hold them at zero. */
  IntStream penalised() {
    return IntStream.range(0, width()).filter(j -> loads[j] > 0 && spread(j) > 0);
  }

  /** The encoder of the base's columns, and then the given ones. */
  Encoder encoder(int[] added) {
    return base.encoder().widened(scaling(added));
  }

  Conditioned rows(int[] added) {
    return added.length == 0 ? base : Conditioning.widened(base, scaling(added));
  }

  private Recoding scaling(int[] added) {
    return all.coordinates().steps().get(0).keeping(added);
  }

  /** λ · weight · Σ sⱼ|γⱼ| on the working columns of an encoder. */
  public List<ExtraRow> penalty(Encoder encoder, double lambda, double weight) {
    int[] origins = encoder.coordinates().origins();
    return IntStream.range(0, origins.length)
        .filter(place -> loads[origins[place]] > 0)
        .mapToObj(
            place -> {
              double[] unit = new double[origins.length];
              unit[place] = 1;
              return ExtraRow.penalty(unit, lambda * weight * loads[origins[place]]);
            })
        .toList();
  }

  private record Measuring(int width) implements Pass<Block, ColumnSums> {
    @Override
    public ColumnSums over(int partition, Iterator<Block> blocks) {
      ColumnSums sums = new ColumnSums(width);
      blocks.forEachRemaining(block -> sums.add(block.design(), block.weights()));
      return sums;
    }

    @Override
    public long resultBytes() {
      return 5L * width * Double.BYTES;
    }

    @Override
    public ColumnSums merge(ColumnSums left, ColumnSums right) {
      return left.merge(right);
    }
  }
}
