package dev.qrp.app.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.qrp.common.InputException;
import dev.qrp.common.Text;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Flags from a file, one a line, as in {@code taus = 0.1,0.5}. A line {@code [name]} starts the
 * flags of one model in a batch.
 */
final class ConfigFile {
  private static final Pattern FLAG =
      Pattern.compile("(?:--)?([a-z][-a-z]*)\\s*(?:[=\\s]\\s*(.*))?");
  private static final Pattern SECTION = Pattern.compile("\\[(\\w[-\\w.]*)]");

  private static final int LARGEST = 10 << 20;

  private ConfigFile() {}

  /** The command with the file's shared flags before the user's own, and each model's flags. */
  record Expanded(List<String> typed, List<String> arguments, Map<String, List<String>> models) {}

  /**
   * The second argument merges the repeats within one source of flags. Between them, the later one
   * overrides.
   */
  static Expanded expand(List<String> typed, UnaryOperator<List<String>> merging) {
    List<String> shared = new ArrayList<>();
    Map<String, List<String>> models = new LinkedHashMap<>();
    for (int i = 1; i < typed.size(); i++) {
      if (typed.get(i).startsWith("--config=")) {
        read(typed.get(i).substring("--config=".length()), shared, models);
      } else if (typed.get(i - 1).equals("--config")) {
        read(typed.get(i), shared, models);
      }
    }
    List<String> arguments = new ArrayList<>(merging.apply(typed));
    arguments.addAll(Math.min(1, typed.size()), merging.apply(shared));
    models.replaceAll((name, flags) -> merging.apply(flags));
    return new Expanded(typed, arguments, models);
  }

  private static void read(String file, List<String> shared, Map<String, List<String>> models) {
    byte[] bytes;
    try (InputStream in = Files.newInputStream(Path.of(file))) {
      bytes = in.readNBytes(LARGEST + 1);
    } catch (IOException | InvalidPathException unreadable) {
      throw InputException.of("the config file %s is missing, or cannot be read.", file);
    }
    if (bytes.length > LARGEST) {
      throw InputException.of("the config file %s is larger than 10 MB. Is it the data?", file);
    }
    parse(file, bytes, shared, models);
  }

  static void parse(
      String file, byte[] bytes, List<String> shared, Map<String, List<String>> models) {
    List<String> lines;
    try {
      lines =
          (bytes.length > 1 && bytes[0] + bytes[1] == -3 ? StandardCharsets.UTF_16 : UTF_8)
              .newDecoder()
              .decode(ByteBuffer.wrap(bytes))
              .toString()
              .replace("\ufeff", "")
              .lines()
              .toList();
    } catch (CharacterCodingException garbled) {
      throw InputException.of("the config file %s is not UTF-8 text.", file);
    }
    List<String> flags = shared;
    for (int i = 0; i < lines.size(); i++) {
      String line = withoutComment(lines.get(i).replace('\u00a0', ' ')).strip();
      Matcher section = SECTION.matcher(line);
      Matcher flag = FLAG.matcher(line);
      if (section.matches() && !models.containsKey(section.group(1))) {
        flags = new ArrayList<>();
        models.put(section.group(1), flags);
      } else if (flag.matches()) {
        String value = flag.group(2);
        flags.add(
            "--"
                + flag.group(1)
                + (value == null ? "" : "=" + value.replaceFirst("^(['\"])(.*)\\1$", "$2")));
      } else if (!line.isEmpty() && !line.startsWith("#")) {
        throw InputException.of(
            "line %d of %s is not \"flag = value\" or a new [name]: %s.",
            i + 1, file, Text.quote(line));
      }
    }
  }

  /** A comment starts at a # that stands alone and outside quotes, so #N/A can be a value. */
  private static String withoutComment(String line) {
    char quote = 0;
    for (int at = 1; at < line.length(); at++) {
      char letter = line.charAt(at);
      if (quote != 0) {
        quote = letter == quote ? 0 : quote;
      } else if (letter == '"' || letter == '\'' || letter == '`') {
        quote = letter;
      } else if (letter == '#'
          && Character.isWhitespace(line.charAt(at - 1))
          && (at + 1 == line.length() || Character.isWhitespace(line.charAt(at + 1)))) {
        return line.substring(0, at);
      }
    }
    return line;
  }
}
