package dev.qrp.options;

import dev.qrp.common.InputException;
import dev.qrp.common.Names;
import java.io.Serializable;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/** A value for each {@link Option}. */
public final class Settings implements Serializable {
  private static final long serialVersionUID = 1L;

  public static final Settings DEFAULTS = new Settings();

  /** By name. An option that is not here has its default. */
  private final HashMap<String, Object> values = new HashMap<>();

  /** The options that were chosen. A saved model also keeps the defaults of its day. */
  private final HashSet<String> given = new HashSet<>();

  private Settings() {}

  /** The default choices at the given levels. */
  public static Settings of(double... taus) {
    return DEFAULTS.with(Options.LEVELS, taus);
  }

  /** Values by name, which only {@link #checked} looks at. */
  public static Settings of(Map<String, Object> defaults, Map<String, Object> given) {
    Settings settings = new Settings();
    settings.values.putAll(defaults);
    settings.values.putAll(given);
    settings.given.addAll(given.keySet());
    return settings;
  }

  private Settings copy() {
    Settings copy = of(values, Map.of());
    copy.given.addAll(given);
    return copy;
  }

  public <T> Settings with(Option<T> option, T value) {
    return withAny(option, value);
  }

  /** The value must have the option's type. */
  public Settings withAny(Option<?> option, Object value) {
    Settings changed = copy();
    changed.values.put(option.name(), option.checked(value));
    changed.given.add(option.name());
    return changed;
  }

  /** With each value checked and in its usual form. {@link #check} tries them together. */
  public Settings checked() {
    Settings checked = copy();
    Options.in(Option.Scope.values())
        .forEach(
            option ->
                checked.values.computeIfPresent(
                    option.name(), (name, value) -> option.checked(value)));
    return checked;
  }

  public boolean isGiven(Option<?> option) {
    return given.contains(option.name());
  }

  public Settings with(FitMethod method, int shards, ErrorMethod errors) {
    return with(Options.METHOD, Names.word(method))
        .with(Options.SHARDS, shards)
        .with(Options.ERRORS, Names.word(errors));
  }

  @SuppressWarnings("unchecked") // Each value has its option's type.
  public <T> T get(Option<T> option) {
    return (T) values.getOrDefault(option.name(), option.byDefault());
  }

  public boolean isDefault(Option<?> option) {
    return Objects.deepEquals(get(option), option.byDefault());
  }

  public double[] taus() {
    return get(Options.LEVELS);
  }

  public long seed() {
    return get(Options.SEED);
  }

  public FitMethod method() {
    return FitMethod.valueOf(get(Options.METHOD).toUpperCase(Locale.ROOT));
  }

  public ErrorMethod errors() {
    return ErrorMethod.valueOf(get(Options.ERRORS).toUpperCase(Locale.ROOT));
  }

  /** Only the formula tells a plain fit from the kinds that have no lasso. */
  public FitKind kind() {
    return isDefault(Options.LAMBDA) && isDefault(Options.LASSO_RULE)
        ? FitKind.PLAIN
        : isDefault(Options.FOCUS) ? FitKind.LASSO : FitKind.FOCUS;
  }

  /** The columns that the options name, of those that are read in one way. */
  public List<String> columns(Option.Reading reading) {
    return Options.shared().stream()
        .filter(option -> option.reading() == reading)
        .map(this::get)
        .flatMap(
            value ->
                value instanceof String[] names ? Stream.of(names) : Stream.of(value.toString()))
        .filter(name -> !name.isEmpty())
        .distinct()
        .toList();
  }

  /** Refuses choices that do not go together. */
  public void check() {
    int projection = get(Options.PROJECTION);
    if (projection != 0
        && (method() != FitMethod.AVERAGE || projection < 4 || projection > taus().length)) {
      throw InputException.of(
          "the projection in tau needs the method \"average\" and from 4 to as many B-splines as"
              + " levels (%d), not %d.",
          taus().length, projection);
    }
    refuse(
        !isDefault(Options.REFITS) && errors() != ErrorMethod.AUTO && errors() != ErrorMethod.BOOT,
        "a number of bootstrap replicates needs the standard errors \"boot\" or \"auto\".");
    refuse(
        !isDefault(Options.COUNTS) && get(Options.COUNTS).equalsIgnoreCase(get(Options.WEIGHTS)),
        "the same column is both the counts and the weights, so it would count twice. If a row"
            + " stands for that many rows, give it as the counts alone.");
    refuse(
        !isDefault(Options.COSINES) && isDefault(Options.TIME),
        "a number of cosines needs a time.");
    refuse(
        errors() == ErrorMethod.SHARDS && get(Options.SHARDS) == 1,
        "standard errors from shards need at least 2 shards, and 16 or more to cover well.");
    refuse(
        !isDefault(Options.LAMBDA) && !isDefault(Options.LASSO_RULE),
        "give the lasso's lambda or a rule that chooses it, not both.");
    refuse(
        !get(Options.LASSO_RULE).equals("cv")
            && !(isDefault(Options.LAMBDAS) && isDefault(Options.FOLDS)),
        "folds and a list of lambdas need the lasso's rule \"cv\".");
    refuse(
        kind() == FitKind.PLAIN && !isDefault(Options.FOCUS),
        "a focus needs the lasso. Without it, every term has standard errors.");
    if (kind() != FitKind.PLAIN) {
      checkSupport(kind());
    }
  }

  /** Refuses what a kind of fit does not support. */
  public void checkSupport(FitKind kind) {
    if (method() == FitMethod.AVERAGE) {
      kind.require(Feature.AVERAGE);
    }
    if (method() == FitMethod.MOMENTS) {
      kind.require(Feature.MOMENTS);
    }
    if (get(Options.JACKKNIFE)) {
      kind.require(Feature.JACKKNIFE);
    }
    if (!isDefault(Options.ROUNDED)) {
      kind.require(Feature.ROUNDING);
    }
    if (!isDefault(Options.GROUPS)) {
      kind.require(Feature.GROUPS);
    }
    if (errors() == ErrorMethod.NID || errors() == ErrorMethod.SHARDS) {
      kind.require(Feature.ERRORS_WITHOUT_PENALTY);
    } else if (errors() == ErrorMethod.KER) {
      kind.require(Feature.ERRORS_BY_KERNEL);
    } else if (errors().usesBundles() || !isDefault(Options.REFITS)) {
      kind.require(Feature.ERRORS);
    }
  }

  private static void refuse(boolean wrong, String message) {
    if (wrong) {
      throw new InputException(message);
    }
  }

  /** Whether the result, and not only the way to it, depends on random draws for the rows. */
  public boolean drawsForRows() {
    return dealsAllRows()
        || !isDefault(Options.TIME)
        || !isDefault(Options.LASSO_RULE)
        || kind() == FitKind.FOCUS
        || (hasErrors() && (errors() == ErrorMethod.AUTO || errors().usesBundles()));
  }

  public boolean hasErrors() {
    return errors() != ErrorMethod.NONE && kind().supports(Feature.ERRORS);
  }

  /** Whether the local fits are a result, and so need every row, rather than only a start. */
  public boolean dealsAllRows() {
    return method() == FitMethod.AVERAGE || errors() == ErrorMethod.SHARDS;
  }
}
