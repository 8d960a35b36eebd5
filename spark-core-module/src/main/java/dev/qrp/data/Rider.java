package dev.qrp.data;

import java.util.Iterator;

/** A pass that takes its frames one by one, and so can ride along with any other. */
public interface Rider<S> extends Pass<Frame, S> {
  S empty();

  void add(S sums, Frame frame);

  @Override
  default S over(int partition, Iterator<Frame> frames) {
    S sums = empty();
    frames.forEachRemaining(frame -> add(sums, frame));
    return sums;
  }
}
