package dev.qrp.common;

import com.google.errorprone.annotations.FormatMethod;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Where a fit announces its stages and warnings. It also times the stages. */
public final class Progress {
  private final Consumer<String> listener;
  private final Set<Warning> warnings = new LinkedHashSet<>();
  private final Map<String, Double> seconds = new LinkedHashMap<>();

  public Progress(Consumer<String> listener) {
    this.listener = listener;
  }

  public static Progress silent() {
    return new Progress(message -> {});
  }

  public void announce(String message) {
    listener.accept(message);
  }

  public void warn(Warning warning) {
    warnings.add(warning);
  }

  @FormatMethod
  public void warn(Warning.Kind kind, String format, @Nullable Object... values) {
    warn(Warning.of(kind, format, values));
  }

  /** Runs a stage, and adds its time to that of earlier stages of the same name. */
  public <T> T time(String stage, Supplier<T> work) {
    long start = System.nanoTime();
    T result = work.get();
    record(stage, start);
    return result;
  }

  /** Adds the time since a reading of {@link System#nanoTime} to a stage. */
  public void record(String stage, long start) {
    seconds.merge(stage, (System.nanoTime() - start) / 1e9, Double::sum);
  }

  public List<Warning> warnings() {
    return List.copyOf(warnings);
  }

  public List<String> messages() {
    return Warning.messages(warnings());
  }

  public Map<String, Double> seconds() {
    return new LinkedHashMap<>(seconds);
  }
}
