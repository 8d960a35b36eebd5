package dev.qrp.app.bridge;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qrp.app.testing.Run;
import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PipedInputStream;
import java.io.PipedOutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The pipe as a client in any language sees it. Each call goes to a new process, which knows no
 * model.
 */
class PipeTest {
  private static final String ENGEL = Run.ENGEL.toString();

  private record Received(JsonNode json, double[] numbers) {
    JsonNode files() {
      return json.at("/models/0/files");
    }
  }

  private static Received call(Map<String, Object> request, double... cells) throws IOException {
    byte[] json = Json.write(request).getBytes(UTF_8);
    byte[] message = new byte[16 + json.length + 8 * cells.length];
    Pipe.little(message)
        .putLong(json.length)
        .putLong(8L * cells.length)
        .put(json)
        .asDoubleBuffer()
        .put(cells);
    ByteArrayOutputStream replies = new ByteArrayOutputStream();
    new Pipe(new ByteArrayInputStream(message), replies).serve();
    ByteBuffer in = Pipe.little(replies.toByteArray());
    while (true) {
      byte[] text = new byte[(int) in.getLong()];
      double[] numbers = new double[(int) in.getLong() / 8];
      in.get(text).asDoubleBuffer().get(numbers);
      JsonNode reply = Json.read(new String(text, UTF_8));
      if (!reply.has("stage")) {
        return new Received(reply, numbers);
      }
    }
  }

  private static JsonNode engel(String formula) throws IOException {
    return call(Map.of(
            "call",
            "fit",
            "input",
            Map.of("path", ENGEL),
            "estimators",
            List.of(
                Map.of(
                    "given",
                    Map.of(
                        "formula",
                        formula,
                        "quantileProbabilities",
                        List.of(0.5),
                        "standardErrors",
                        "nid")))))
        .files();
  }

  private static List<Map<String, String>> doubles(String... names) {
    return Stream.of(names).map(name -> Map.of("name", name, "type", "double")).toList();
  }

  /** quantreg's median regression has the coefficients 81.48225 and 0.5601806. */
  @Test
  void aFitToAPathScoresSentRowsAndSkipsWhatItCannot() throws IOException {
    Received scored =
        call(
            Map.of(
                "call",
                "predict",
                "held",
                "a",
                "files",
                engel("foodexp ~ income"),
                "stage",
                Map.of("given", Map.of("handleInvalid", "skip")),
                "columns",
                doubles("income"),
                "length",
                3),
            1000,
            Double.NaN,
            0);
    assertThat(scored.json.findValuesAsText("name")).containsExactly("__qrp_row__", "q0.5");
    assertThat(scored.numbers)
        .containsExactly(new double[] {0, 2, 641.6628, 81.48225}, within(1e-3));
    assertThat(scored.json.at("/warnings/0/kind").asText()).isEqualTo("unscored-rows");
  }

  @Test
  void theDesignMatrixHasTheTermsAndTheOffset() throws IOException {
    Received matrix =
        call(
            Map.of(
                "call",
                "design",
                "held",
                "a",
                "files",
                engel("foodexp ~ sqrt(income) + offset(income / 2)"),
                "columns",
                doubles("income"),
                "length",
                2),
            4,
            9);
    assertThat(matrix.json.findValuesAsText("name"))
        .containsExactly("(Intercept)", "sqrt(income)", "(offset)");
    assertThat(matrix.numbers).containsExactly(1, 1, 2, 3, 2, 4.5);
  }

  /** From summary(rq(foodexp ~ income, data = engel), se = "nid", covariance = TRUE)$cov. */
  @Test
  void theCovarianceIsQuantregs() throws IOException {
    JsonNode table =
        call(Map.of(
                "call", "ask", "question", "vcov", "held", "a", "files", engel("foodexp ~ income")))
            .json
            .path("value");
    assertThat(Json.texts(table.path("term2")))
        .containsExactly("(Intercept)", "income", "(Intercept)", "income");
    assertThat(Json.numbers(table.path("value")))
        .containsExactly(
            new double[] {370.5879, -0.5231554, -0.5231554, 0.0007996006}, within(1e-4));
  }

  @Test
  void aModelByGroupIsCarriedFromOneProcessToTheNext(@TempDir Path folder) throws IOException {
    Path rows =
        Files.writeString(
            folder.resolve("rows.csv"), "g,y\n1,1\n1,2\n1,9\n2,10\n2,20\n2,90\n2,-1\n");
    JsonNode files =
        call(Map.of(
                "call",
                "fitGroups",
                "input",
                Map.of("path", rows.toString(), "reading", Map.of("missing", List.of("-1"))),
                "stage",
                Map.of(
                    "given",
                    Map.of(
                        "formula",
                        "y ~ 1",
                        "groupCols",
                        List.of("g"),
                        "quantileProbabilities",
                        List.of(0.5)))))
            .files();
    Received scored =
        call(
            Map.of(
                "call",
                "predict",
                "held",
                "a",
                "files",
                files,
                "input",
                Map.of("path", rows.toString())));
    assertThat(scored.numbers).as(scored.json.toString()).containsExactly(2, 2, 2, 20, 20, 20, 20);
  }

  @Test
  void onlyTheClientWithThePasswordIsAccepted() throws Exception {
    PipedInputStream announced = new PipedInputStream();
    PipedOutputStream parent = new PipedOutputStream(announced);
    FutureTask<Socket> accepting = new FutureTask<>(() -> Loopback.accept(parent));
    new Thread(accepting).start();
    String[] words =
        new BufferedReader(new InputStreamReader(announced, UTF_8)).readLine().split(" ", -1);
    InetAddress here = InetAddress.getByAddress(new byte[] {127, 0, 0, 1});
    try (Socket stranger = new Socket(here, Integer.parseInt(words[3]));
        Socket client = new Socket(here, Integer.parseInt(words[3]))) {
      stranger.getOutputStream().write(new byte[words[4].length()]);
      assertThat(stranger.getInputStream().read()).isEqualTo(-1);
      client.getOutputStream().write((words[4] + "!").getBytes(UTF_8));
      try (Socket accepted = accepting.get()) {
        assertThat(accepted.getInputStream().read()).isEqualTo('!');
      }
    }
  }

  @Test
  void anErrorHasItsKind() throws IOException {
    JsonNode reply =
        call(Map.of(
                "call",
                "fit",
                "input",
                Map.of("path", ENGEL),
                "estimators",
                List.of(Map.of("given", Map.of("fromula", "foodexp ~ income")))))
            .json;
    assertThat(reply.path("error").asText()).isEqualTo("input");
    assertThat(reply.path("message").asText()).contains("fromula", "formula");
    assertThat(
            call(Map.of("call", "save", "held", "a", "files", engel("foodexp ~ 1"), "path", ENGEL))
                .json
                .path("error")
                .asText())
        .isEqualTo("storage");
  }

  @Test
  void rowsThatDoNotMatchTheirDescriptionAreRefused() throws IOException {
    Map<String, Object> fit =
        Map.of(
            "call",
            "fit",
            "stage",
            Map.of("given", Map.of("formula", "y ~ 1")),
            "columns",
            doubles("y"),
            "length",
            2);
    assertThat(call(fit, 1, 2, 3).json.path("message").asText()).contains("longer");
    assertThat(call(fit, 1).json.path("message").asText()).contains("shorter");
    assertThat(
            call(
                    Map.of(
                        "call",
                        "fit",
                        "columns",
                        List.of(Map.of("name", "y", "type", "numeric")),
                        "length",
                        1),
                    1)
                .json
                .path("message")
                .asText())
        .contains("no type \"numeric\"");
  }
}
