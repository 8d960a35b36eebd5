package dev.qrp.data;

import java.io.Serializable;
import java.util.Iterator;

/**
 * One reading of partitioned data. A pass has no side effects, so a retried task counts nothing
 * twice.
 *
 * @param <T> a batch of rows
 * @param <R> the result: a plain class of primitives and arrays, so that Kryo can carry it
 */
public interface Pass<T, R> extends Serializable {
  R over(int partition, Iterator<T> batches);

  /** Joins neighbouring partitions, and may reuse either argument. Callers keep a fixed order. */
  R merge(R left, R right);

  /**
   * About the size of a result that is large whatever the rows, so that few are merged in one
   * place.
   */
  default long resultBytes() {
    return 0;
  }

  /** The same pass over batches that are converted as they are read. */
  default <S> Pass<S, R> after(Conversion<S, T> conversion) {
    return reading(conversion::applyAll);
  }

  /** The same pass over a partition that is converted as a whole. */
  default <S> Pass<S, R> reading(Conversion<Iterator<S>, Iterator<T>> conversion) {
    Pass<T, R> inner = this;
    return new Pass<>() {
      private static final long serialVersionUID = 1L;

      @Override
      public R over(int partition, Iterator<S> batches) {
        return inner.over(partition, conversion.apply(batches));
      }

      @Override
      public R merge(R left, R right) {
        return inner.merge(left, right);
      }

      @Override
      public long resultBytes() {
        return inner.resultBytes();
      }
    };
  }
}
