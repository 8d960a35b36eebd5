package dev.qrp.format;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.qrp.common.InputException;
import dev.qrp.data.Cells;
import dev.qrp.data.Frame;
import dev.qrp.data.Kind;
import dev.qrp.inference.Points;
import dev.qrp.model.Fit;
import dev.qrp.model.Predictor;
import dev.qrp.terms.Description;
import dev.qrp.testing.Csv;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * A saved model with edited JSON either predicts or is refused in one line. The input chooses a
 * fixture, and then places in its JSON and what to put there; if it starts with a brace, it is the
 * JSON.
 */
public final class SavedModelFuzzer {
  private static final List<String> FIXTURES =
      List.of(
          "format-2/terms/model",
          "format-1/series/model",
          "format-1/clustered/model",
          "format-1/pipeline/fitted/stages/1_qrp_d457e3389808",
          "format-3/penalties/model",
          "format-4/terms/model");
  private static final List<String> VALUES =
      List.of(
          "null",
          "0",
          "1",
          "-1",
          "2",
          "4",
          "0.5",
          "1e300",
          "2147483647",
          "true",
          "\"\"",
          "\"NaN\"",
          "\"x\"",
          "\"text\"",
          "\"VECTOR\"",
          "[]",
          "[[]]",
          "{}");
  private static final List<JsonNode> TREES =
      FIXTURES.stream().map(SavedModelFuzzer::tree).toList();

  private SavedModelFuzzer() {}

  static Folder fixture(String name) {
    return Folder.of(
        Csv.root().resolve("spark-core-module/src/test/resources/models").resolve(name));
  }

  private static JsonNode tree(String name) {
    try {
      return Json.MAPPER.readTree(MemoryFolder.json(fixture(name)));
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  /** Loads the classes first: instrumenting them can take longer than one input may. */
  public static void fuzzerInitialize() throws IOException {
    for (int fixture = 0; fixture < FIXTURES.size(); fixture++) {
      fuzzerTestOneInput(new byte[] {(byte) fixture});
    }
    fuzzerTestOneInput(new byte[] {'{'});
  }

  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    if (input.length == 0) {
      return;
    }
    int chosen = Byte.toUnsignedInt(input[0]) % FIXTURES.size();
    byte[] json =
        input[0] == '{'
            ? input
            : edited(TREES.get(chosen).deepCopy(), ByteBuffer.wrap(input).position(1));
    try (InputStream covariance = fixture(FIXTURES.get(chosen)).open(ModelFiles.COVARIANCE)) {
      use(
          ModelFiles.read(
              new MemoryFolder(Map.of(ModelFiles.COVARIANCE, covariance.readAllBytes()))
                  .withJson(json)));
    } catch (InputException refusal) {
      assertThat(refusal.getMessage()).hasLineCount(1);
    }
  }

  private static void use(Fit fit) {
    Frame row = Frame.of(0, 1, Map.of());
    for (Description.Variable variable : fit.variables()) {
      row =
          fit.design().spec().kinds().get(variable.name()) == Kind.VECTOR
              ? row.with(
                  variable.name(),
                  Cells.vectors(
                      new double[] {2}, new int[] {0, 1}, new int[] {1}, new double[] {3}))
              : Points.set(fit.design().spec(), row, variable.name(), variable.typical());
    }
    Predictor.of(fit, new double[] {0.42}, true).quantilesOfRow(row);
  }

  private static byte[] edited(JsonNode tree, ByteBuffer edits) throws IOException {
    for (int count = 0; count < 8 && edits.remaining() >= 5; count++) {
      List<Place> places = new ArrayList<>();
      list(tree, places);
      Place place = places.get(Short.toUnsignedInt(edits.getShort()) % places.size());
      int action = Byte.toUnsignedInt(edits.get()) % 4;
      int argument = Short.toUnsignedInt(edits.getShort());
      String text = place.node().asText();
      place
          .replace()
          .accept(
              switch (action) {
                case 0 -> Json.MAPPER.readTree(VALUES.get(argument % VALUES.size()));
                case 1 -> places.get(argument % places.size()).node().deepCopy();
                case 2 -> shortened(place.node());
                default ->
                    JsonNodeFactory.instance.textNode(
                        new StringBuilder(text)
                            .insert((argument >> 7) % (text.length() + 1), (char) (argument & 127))
                            .toString());
              });
    }
    return Json.MAPPER.writeValueAsBytes(tree);
  }

  private static JsonNode shortened(JsonNode node) {
    if (node instanceof ArrayNode array) {
      array.remove(0);
    }
    return node;
  }

  private record Place(JsonNode node, Consumer<JsonNode> replace) {}

  /** Of a long list of numbers only the first are listed, so that edits reach the structure. */
  private static void list(JsonNode parent, List<Place> places) {
    if (parent instanceof ObjectNode object) {
      object
          .fieldNames()
          .forEachRemaining(
              name -> places.add(new Place(object.get(name), value -> object.set(name, value))));
    } else if (parent instanceof ArrayNode array) {
      IntStream.range(0, array.size())
          .filter(i -> i < 3 || !array.get(i).isNumber())
          .forEach(i -> places.add(new Place(array.get(i), value -> array.set(i, value))));
    }
    parent.forEach(child -> list(child, places));
  }
}
