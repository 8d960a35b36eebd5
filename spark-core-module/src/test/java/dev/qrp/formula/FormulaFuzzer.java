package dev.qrp.formula;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.qrp.common.InputException;
import dev.qrp.common.Names;
import dev.qrp.common.Progress;
import dev.qrp.data.Frame;
import dev.qrp.data.Kind;
import dev.qrp.data.LocalTable;
import dev.qrp.format.SavedDesigns;
import dev.qrp.terms.Description;
import dev.qrp.terms.Design;
import dev.qrp.testing.Data;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Any text gives a design that survives saving, or a one-line refusal. An input that starts outside
 * ASCII goes through {@link FormulaGrammar}.
 */
public final class FormulaFuzzer {
  private static final int ROWS = 40;
  private static final Map<String, Kind> KINDS =
      Map.of(
          "y",
          Kind.NUMBER,
          "x",
          Kind.NUMBER,
          "z",
          Kind.NUMBER,
          "g",
          Kind.TEXT,
          "b",
          Kind.BOOLEAN,
          "d",
          Kind.DATE,
          "t",
          Kind.TIMESTAMP);
  private static final Frame FRAME =
      new Data()
          .with("y", Data.column(ROWS, Math::sin))
          .with("x", Data.column(ROWS, i -> 1 + i / 4.0))
          .with("z", Data.column(ROWS, i -> i % 5 - 2))
          .with(
              "g",
              IntStream.range(0, ROWS).mapToObj(i -> List.of("a", "b", "c").get(i % 3)).toList())
          .with("b", Data.column(ROWS, i -> i % 2))
          .with("d", Data.column(ROWS, i -> 18_000 + i % 4))
          .with("t", Data.column(ROWS, i -> 1.6e9 + 1e4 * i))
          .frame();

  private FormulaFuzzer() {}

  /** Loads the classes first: instrumenting them can take longer than one input may. */
  public static void fuzzerInitialize() {
    fuzzerTestOneInput("y ~ bs(x) + g".getBytes(UTF_8));
    fuzzerTestOneInput("y ~".getBytes(UTF_8));
  }

  public static void fuzzerTestOneInput(byte[] input) {
    String text =
        input.length > 0 && input[0] < 0
            ? FormulaGrammar.spell(ByteBuffer.wrap(input).position(1))
            : new String(input, UTF_8);
    try {
      Formula.mentions(text);
      Formula formula = Formula.parse(text, KINDS.keySet().stream().sorted().toList());
      Map<String, Kind> kinds = new HashMap<>();
      formula
          .variables()
          .forEach(
              name ->
                  kinds.put(
                      name, KINDS.get(Names.resolve(name, List.copyOf(KINDS.keySet()), "column"))));
      Frame frame = FRAME;
      for (String name : kinds.keySet()) {
        frame =
            frame.with(
                name, FRAME.column(Names.resolve(name, List.copyOf(KINDS.keySet()), "column")));
      }
      Design design =
          Description.of(
                  LocalTable.of(frame, 2),
                  new ModelSpec(formula, kinds, "", ""),
                  true,
                  Map.of(),
                  Progress.silent())
              .design();
      assertThat(design.rows(frame).width()).isEqualTo(design.names().size());
      design.derivative(frame, "x", 2);
      assertThat(SavedDesigns.throughJson(design).rows(frame).row(7))
          .isEqualTo(design.rows(frame).row(7));
    } catch (InputException refusal) {
      assertThat(refusal.getMessage()).hasLineCount(1);
    } catch (RuntimeException fault) {
      throw new AssertionError(text, fault);
    }
  }
}
