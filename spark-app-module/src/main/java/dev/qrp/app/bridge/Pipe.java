package dev.qrp.app.bridge;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qrp.app.cli.Sessions;
import dev.qrp.app.io.Engine;
import dev.qrp.common.InputException;
import dev.qrp.spark.Source;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.apache.spark.ml.param.Params;
import org.jspecify.annotations.Nullable;

/**
 * Answers Python on standard input and output, in a process without Spark. _pipe.py is the other
 * side.
 *
 * <p>A message is the length of its JSON, the length of its numbers, and then both, with the least
 * byte first. A call's messages of progress come before its reply.
 */
public final class Pipe {
  private static final int MOST_MODELS = 8;

  /** Ends whatever Java or one of its agents has printed while starting. */
  private static final String GREETING = "qrp is ready\n";

  private final DataInputStream in;
  private final OutputStream out;
  private final Engine engine =
      new Engine(
          () -> {
            throw new InputException("this needs Spark. Call qrp.session() first.");
          },
          false);

  /** By the key that Python gave, with the least recently used first. Python has their files. */
  private final Map<String, Params> models = new LinkedHashMap<>(MOST_MODELS, 1, true);

  Pipe(InputStream in, OutputStream out) {
    this.in = new DataInputStream(new BufferedInputStream(in));
    this.out = new BufferedOutputStream(out, 1 << 16);
  }

  public static void main(String[] arguments) throws IOException {
    Pipe pipe = new Pipe(System.in, new FileOutputStream(FileDescriptor.out));
    System.setOut(System.err);
    pipe.out.write(GREETING.getBytes(UTF_8));
    pipe.out.flush();
    Sessions.silence();
    // A call that is under way must not outlive Python.
    ProcessHandle.current().parent().map(ProcessHandle::onExit).ifPresent(Pipe::haltAfter);
    pipe.serve();
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Nothing is left to wait for it.
  private static void haltAfter(CompletableFuture<ProcessHandle> exit) {
    exit.thenRun(() -> Runtime.getRuntime().halt(1));
  }

  void serve() throws IOException {
    for (ByteBuffer sizes = little(in.readNBytes(2 * Long.BYTES));
        sizes.hasRemaining();
        sizes = little(in.readNBytes(2 * Long.BYTES))) {
      JsonNode request = Json.read(new String(in.readNBytes((int) sizes.getLong()), UTF_8));
      Reply reply;
      try {
        reply = answer(request, request.has("columns") ? PipedFrames.read(request, in) : null);
      } catch (OutOfMemoryError full) {
        send(Bridge.failed(full).with("ends", true));
        return;
      }
      send(reply);
    }
  }

  private Reply answer(JsonNode request, @Nullable Source rows) {
    String key = request.path("held").asText();
    if (request.has("files")) {
      hold(
          key,
          Bridge.unpacked(
              request.path("files").path(0).asText(), request.path("files").path(1).asText()));
    } else if (!key.isEmpty() && !models.containsKey(key)) {
      return new Reply().with("needsFiles", true);
    }
    Reply reply =
        Bridge.answer(
            new Call(engine, request, rows, models.get(key)),
            stage -> {
              try {
                send(new Reply().with("stage", stage));
              } catch (IOException gone) {
                throw new UncheckedIOException(gone);
              }
            });
    IntStream.range(0, reply.stages().size())
        .forEach(place -> hold(request.path("id").asText() + place, reply.stages().get(place)));
    return reply.with("files", Bridge.packed(reply.stages()));
  }

  private void hold(String key, Params model) {
    models.put(key, model);
    if (models.size() > MOST_MODELS) {
      models.remove(models.keySet().iterator().next());
    }
  }

  private synchronized void send(Reply reply) throws IOException {
    byte[] json = reply.json().getBytes(UTF_8);
    out.write(
        little(new byte[2 * Long.BYTES])
            .putLong(json.length)
            .putLong(
                reply.numbers().stream().mapToLong(part -> (long) Double.BYTES * part.length).sum())
            .array());
    out.write(json);
    for (double[] part : reply.numbers()) {
      byte[] bytes = new byte[Double.BYTES * part.length];
      little(bytes).asDoubleBuffer().put(part);
      out.write(bytes);
    }
    out.flush();
  }

  static ByteBuffer little(byte[] bytes) {
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }
}
