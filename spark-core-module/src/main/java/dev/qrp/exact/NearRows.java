package dev.qrp.exact;

import dev.qrp.matrix.Block;
import dev.qrp.numeric.IntList;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** A random share of the rows near one plane. The share is halved whenever they exceed a cap. */
final class NearRows implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final int LOOSE_PIECES = 32;

  private final double cap;
  private final long salt;
  private double share;
  private int count;
  private int stacked;
  private final ArrayList<Block> pieces = new ArrayList<>();

  NearRows(double share, double cap, long salt) {
    this.share = share;
    this.cap = cap;
    this.salt = salt;
  }

  double share() {
    return share;
  }

  int count() {
    return count;
  }

  List<Block> pieces() {
    return pieces;
  }

  boolean takes(Block block, int row) {
    return takes(block.jitter()[row]);
  }

  boolean takes(double jitter) {
    return share >= 1 || Block.draw(jitter, salt) < share;
  }

  void add(Block block, IntList rows) {
    if (rows.size() > 0) {
      pieces.add(block.select(rows.toArray()));
      count += rows.size();
      thinTo(share);
      if (pieces.size() - stacked > LOOSE_PIECES) {
        compact();
      }
    }
  }

  /** Joins small pieces, whose array headers would outweigh their rows. */
  void compact() {
    List<Block> loose = pieces.subList(stacked, pieces.size());
    if (loose.size() > 1) {
      Block joined = Block.stack(loose);
      loose.clear();
      pieces.add(joined);
    }
    stacked = pieces.size();
  }

  void merge(NearRows other) {
    other.thinTo(share);
    thinTo(other.share);
    pieces.addAll(other.pieces);
    count += other.count;
    thinTo(share);
  }

  private void thinTo(double most) {
    while (share > most || count > cap) {
      share /= 2;
      pieces.replaceAll(
          piece ->
              piece.select(
                  IntStream.range(0, piece.rows()).filter(i -> takes(piece, i)).toArray()));
      count = pieces.stream().mapToInt(Block::rows).sum();
    }
  }
}
