package dev.qrp.app.io.output;

import dev.qrp.source.Batch;
import dev.qrp.source.LocalSource;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import java.util.function.Function;

/** Encodes the pieces of some rows on all cores, and hands them on in order. */
final class Encoded {
  private Encoded() {}

  interface Sink<T> {
    void take(T encoded) throws IOException;
  }

  static <T> void inOrder(LocalSource rows, Function<List<Batch>, T> encoder, Sink<T> sink)
      throws IOException {
    int ahead = Runtime.getRuntime().availableProcessors();
    Deque<CompletableFuture<T>> waiting = new ArrayDeque<>();
    ExecutorService workers = Executors.newFixedThreadPool(ahead);
    try {
      for (Iterator<Consumer<Consumer<Batch>>> pieces = rows.pieces().iterator();
          pieces.hasNext() || !waiting.isEmpty(); ) {
        if (pieces.hasNext() && waiting.size() <= ahead) {
          Consumer<Consumer<Batch>> piece = pieces.next();
          waiting.add(
              CompletableFuture.supplyAsync(
                  () -> encoder.apply(LocalSource.batches(piece)), workers));
        } else {
          sink.take(waiting.remove().join());
        }
      }
    } finally {
      workers.shutdownNow();
    }
  }
}
