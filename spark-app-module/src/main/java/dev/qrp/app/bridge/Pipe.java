package dev.qrp.app.bridge;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qrp.app.io.Engine;
import dev.qrp.app.io.Sessions;
import dev.qrp.common.InputException;
import dev.qrp.common.Progress;
import dev.qrp.service.Model;
import dev.qrp.service.PredictRequest;
import dev.qrp.source.Source;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.apache.hadoop.util.LimitInputStream;
import org.apache.spark.sql.SparkSession;

/** Answers calls on standard input and output. It starts Spark only for work that needs it. */
public final class Pipe {
  private static final int MOST_MODELS = 8;

  /** Ends whatever Java or one of its agents has printed while starting. */
  private static final String GREETING = "qrp is ready\n";

  private final DataInputStream in;
  private final OutputStream out;

  /** By their keys, with the least recently used first. The client has their files. */
  private final Map<String, Model> models = new LinkedHashMap<>(MOST_MODELS, 1, true);

  Pipe(InputStream in, OutputStream out) {
    this.in = new DataInputStream(new BufferedInputStream(in));
    this.out = new BufferedOutputStream(out, 1 << 16);
  }

  /** With the argument {@code socket}, the messages go by a {@link Loopback} connection. */
  public static void main(String[] arguments) throws IOException {
    OutputStream standard = new FileOutputStream(FileDescriptor.out);
    System.setOut(System.err);
    // A call that is under way must not outlive the client.
    ProcessHandle.current().parent().map(ProcessHandle::onExit).ifPresent(Pipe::haltAfter);
    if (List.of(arguments).contains("socket")) {
      try (Socket client = Loopback.accept(standard)) {
        new Pipe(client.getInputStream(), client.getOutputStream()).start();
      }
    } else {
      new Pipe(System.in, standard).start();
    }
  }

  private void start() throws IOException {
    out.write(GREETING.getBytes(UTF_8));
    out.flush();
    Sessions.silence();
    serve();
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
      Engine engine = new Engine(() -> spark(request), false);
      InputStream cells = new LimitInputStream(in, sizes.getLong());
      List<double[]> numbers = new ArrayList<>();
      Reply reply =
          Calls.answer(
              () ->
                  answer(
                      engine,
                      request,
                      PipedFrames.read(request, new DataInputStream(cells), engine::spark),
                      numbers));
      // Whatever went wrong, the next message must start in its place.
      cells.transferTo(OutputStream.nullOutputStream());
      send(reply, numbers);
    }
  }

  private Reply answer(
      Engine engine, JsonNode request, Optional<Source> rows, List<double[]> numbers)
      throws IOException {
    String key = request.path("held").asText();
    if (request.has("files")) {
      hold(key, PipedModels.unpacked(Json.texts(request.path("files")), engine));
    } else if (!key.isEmpty() && !models.containsKey(key)) {
      return new Reply().with("needsFiles", true);
    }
    Call call =
        new Call(
            engine,
            request,
            rows,
            Optional.ofNullable(models.get(key)),
            this::announce,
            Progress.silent());
    Reply reply = Calls.dispatch(call);
    if (reply.rows().isPresent()) {
      PipedFrames.Written written =
          PipedFrames.write(
              reply.rows().get(),
              call.name().equals("predict")
                  ? call.object("arguments", PredictRequest.class).names(call.model())
                  : reply.rows().get().columns());
      numbers.addAll(written.numbers());
      reply.with("columns", written.columns()).with("length", written.length());
    }
    List<Map<String, Object>> made = new ArrayList<>();
    for (Model model : reply.models()) {
      String newKey = UUID.randomUUID().toString();
      hold(newKey, model);
      made.add(Map.of("key", newKey, "files", PipedModels.packed(model, engine)));
    }
    return reply.with("models", made);
  }

  /** A client that has its own way to Spark forbids a second. */
  private static SparkSession spark(JsonNode request) {
    if (request.has("withoutSpark")) {
      throw new InputException(request.path("withoutSpark").asText());
    }
    return Sessions.open("", Map.of(), "", false);
  }

  private void announce(String stage) {
    try {
      send(new Reply().with("stage", stage), List.of());
    } catch (IOException gone) {
      throw new UncheckedIOException(gone);
    }
  }

  private void hold(String key, Model model) {
    models.put(key, model);
    if (models.size() > MOST_MODELS) {
      models.remove(models.keySet().iterator().next());
    }
  }

  private synchronized void send(Reply reply, List<double[]> numbers) throws IOException {
    byte[] json = reply.json().getBytes(UTF_8);
    out.write(
        little(new byte[2 * Long.BYTES])
            .putLong(json.length)
            .putLong(numbers.stream().mapToLong(part -> (long) Double.BYTES * part.length).sum())
            .array());
    out.write(json);
    for (double[] part : numbers) {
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
