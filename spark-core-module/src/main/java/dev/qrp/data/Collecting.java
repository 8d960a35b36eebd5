package dev.qrp.data;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/** Brings something of every batch to the driver, in order. */
public record Collecting<T, E>(Conversion<T, List<E>> items) implements Pass<T, ArrayList<E>> {
  @Override
  public ArrayList<E> over(int partition, Iterator<T> batches) {
    ArrayList<E> all = new ArrayList<>();
    batches.forEachRemaining(batch -> all.addAll(items.apply(batch)));
    return all;
  }

  @Override
  public ArrayList<E> merge(ArrayList<E> left, ArrayList<E> right) {
    left.addAll(right);
    return left;
  }
}
