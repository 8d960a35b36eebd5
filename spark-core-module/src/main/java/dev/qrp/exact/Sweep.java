package dev.qrp.exact;

import dev.qrp.data.Pass;
import dev.qrp.matrix.Block;
import dev.qrp.solver.Geometry;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The pass that all objectives and levels share. For each it sums the loss and the score, and
 * collects near rows.
 *
 * @param salt makes this pass's random share of near rows differ from the last one's
 */
record Sweep(List<SweepPart> parts, Geometry geometry, long salt)
    implements Pass<Block, PartSums[]> {
  @Override
  public PartSums[] over(int partition, Iterator<Block> blocks) {
    PartSums[] sums =
        parts.stream()
            .map(part -> new PartSums(part, geometry.width(), salt))
            .toArray(PartSums[]::new);
    List<Optional<BracketSweep>> bracketed =
        IntStream.range(0, sums.length)
            .mapToObj(
                c ->
                    Optional.ofNullable(parts.get(c).brackets())
                        .map(
                            brackets ->
                                new BracketSweep(parts.get(c), brackets, geometry, sums[c].levels)))
            .toList();
    blocks.forEachRemaining(
        block -> {
          for (int c = 0; c < sums.length; c++) {
            sums[c].add(parts.get(c), block, geometry, bracketed.get(c));
          }
        });
    bracketed.forEach(sweep -> sweep.ifPresent(BracketSweep::finish));
    Arrays.stream(sums)
        .flatMap(part -> Arrays.stream(part.levels))
        .forEach(level -> level.near.compact());
    return sums;
  }

  /** The near rows are bounded over all partitions, so only the sums count. */
  @Override
  public long resultBytes() {
    return parts.stream().mapToLong(part -> part.candidates().size()).sum()
        * geometry.width()
        * Double.BYTES;
  }

  @Override
  public PartSums[] merge(PartSums[] left, PartSums[] right) {
    for (int c = 0; c < left.length; c++) {
      left[c].merge(right[c]);
    }
    return left;
  }
}
