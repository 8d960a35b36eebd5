package dev.qrp.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads the small, plain CSV files that tests use. */
public record Csv(List<String> names, List<Map<String, String>> rows) {
  private static final Pattern COMMA_OUTSIDE_QUOTES =
      Pattern.compile(",(?=(?:[^\"]*\"[^\"]*\")*[^\"]*$)");

  public static Path root() {
    return Path.of(System.getProperty("qrp.root"));
  }

  public static Csv example(String name) {
    return read(root().resolve("examples/data").resolve(name));
  }

  public static Csv resource(String name) {
    return read(root().resolve("spark-core-module/src/test/resources").resolve(name));
  }

  public static Csv read(Path file) {
    try {
      List<List<String>> lines =
          Files.readAllLines(file).stream()
              .map(
                  line ->
                      Stream.of(COMMA_OUTSIDE_QUOTES.split(line, -1))
                          .map(cell -> cell.replace("\"", ""))
                          .toList())
              .toList();
      List<String> names = lines.get(0);
      return new Csv(
          names,
          lines.stream()
              .skip(1)
              .map(
                  cells ->
                      IntStream.range(0, names.size())
                          .boxed()
                          .collect(Collectors.toMap(names::get, cells::get)))
              .toList());
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  public Csv where(String name, String value) {
    return new Csv(names, rows.stream().filter(row -> row.get(name).equals(value)).toList());
  }

  public Csv sorted(Comparator<Map<String, String>> order) {
    return new Csv(names, rows.stream().sorted(order).toList());
  }

  public List<String> text(String name) {
    return rows.stream().map(row -> row.get(name)).toList();
  }

  public double[] numbers(String name) {
    return text(name).stream()
        .mapToDouble(cell -> cell.isEmpty() ? Double.NaN : Double.parseDouble(cell))
        .toArray();
  }

  public Data data() {
    Data data = new Data();
    for (String name : names) {
      if (text(name).stream().allMatch(cell -> cell.matches("[-+.e0-9]*"))) {
        data.with(name, numbers(name));
      } else {
        data.with(name, text(name));
      }
    }
    return data;
  }
}
