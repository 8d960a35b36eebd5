package dev.qrp.questions;

import com.fasterxml.jackson.annotation.JsonAutoDetect;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.TreeMap;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;

/**
 * One request. Its fields are its arguments: picocli fills them from flags, and Jackson from JSON.
 * {@code @Command} names it, and {@code @AutoService(Question.class)} is all that it takes to be
 * offered to both.
 */
@JsonAutoDetect(fieldVisibility = JsonAutoDetect.Visibility.ANY)
public abstract class Question {
  /** What a question needs or gives, beside a model and a table. */
  public enum Trait {
    /** It reads points, or else takes the typical row. */
    MAY_READ_POINTS,
    READS_POINTS,
    /** It reads rows that have the response. */
    READS_DATA,
    /** It is put to an estimator, and not to a saved model. */
    FITS,
    /** It takes a model by group too. */
    BY_GROUP,
    /** Its answer follows the model's scale. */
    SCALES,
    DRAWS
  }

  private final List<Trait> traits;

  Question(Trait... traits) {
    this.traits = List.of(traits);
  }

  /** Every question, by the name of its command. */
  public static Map<String, ServiceLoader.Provider<Question>> all() {
    return ServiceLoader.load(Question.class, Question.class.getClassLoader()).stream()
        .collect(
            Collectors.toMap(
                each -> each.type().getAnnotation(Command.class).name(),
                each -> each,
                (first, second) -> first,
                TreeMap::new));
  }

  public boolean has(Trait trait) {
    return traits.contains(trait);
  }

  /**
   * Refuses arguments that do not go together, before any work.
   *
   * @param prefix what the asked writes before an argument's name
   */
  public void check(boolean hasRows, String prefix) {}

  public abstract Answer answer(Asked asked);
}
