package dev.qrp.common;

import com.google.errorprone.annotations.FormatMethod;
import java.io.Serializable;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a user should know about a result. Code reads the other parts, and only people the message.
 *
 * @param terms all that it is about, of which the message may name only a few; empty for no
 *     particular one
 * @param levels those that it is about; empty for no particular one
 */
public record Warning(Kind kind, List<String> terms, List<Double> levels, String message)
    implements Serializable {

  /** Saved models and fit.json hold these as {@linkplain Names#word words}, so never rename one. */
  public enum Kind {
    // Reading.
    REPEATED_FLAG,
    SKIPPED_LINES,
    ENCODING,
    QUOTES,
    DOUBTFUL_TYPE,
    FILES_LEFT_OUT,
    COLUMN_LEFT_OUT,
    ABSENT_COLUMN,
    MISSING_CODE,
    DROPPED_ROWS,
    // The formula's terms.
    FORMULA,
    UNSEEN_TEXT,
    MERGED_KNOTS,
    SINGLE_CATEGORY,
    RARE_CATEGORIES,
    EMPTY_CATEGORIES,
    DROPPED_COLUMNS,
    // The fit.
    UNPROVEN,
    REMAINDER,
    DEFICIENT_SHARDS,
    SHORT_PATH,
    MANY_CONTROLS,
    POOR_FIT,
    POOR_SHAPE,
    NO_FIT,
    DISCRETE_RESPONSE,
    ROUNDED_RESPONSE,
    WRONG_STEP,
    CENSORED_RESPONSE,
    UNIDENTIFIED,
    SEVERAL_ROOTS,
    SCALE_NOT_POSITIVE,
    // Why a level has no errors.
    UNPROVEN_LEVEL,
    EXACT_FIT,
    EXTREME_LEVEL,
    POINT_MASS,
    SHORT_UNITS,
    UNBOUNDED,
    LONE_UNITS,
    NO_DENSITY,
    NO_ERRORS,
    // Why errors may be wrong.
    FEW_ROWS,
    FEW_CLUSTERS,
    FEW_PERIODS,
    DEPENDENT_ROWS,
    HEAPED_RESPONSE,
    PANEL_BIAS,
    WEAK_INSTRUMENTS,
    FEW_SHARDS,
    THIN_WINDOW,
    // Notes: what qrp did about what it found.
    BIAS_ALLOWED_FOR,
    DEPENDENCE_ALLOWED_FOR,
    FEW_UNITS_ALLOWED_FOR,
    WEAKNESS_ALLOWED_FOR,
    NESTED_CLUSTERS,

    // Treatment effects.
    EMPTY_ARM,
    MIXED_CLUSTERS,
    SHARED_CLUSTERS,
    UNEVEN_SPLIT,
    HEAVY_WEIGHTS,

    // Questions about a model.
    BEYOND_KNOTS,
    BEYOND_LEVELS,
    HEAVY_TAIL,
    UNSCORED_ROWS,
    POOR_OVERLAP,
    POOLED_TEST,
    OFFSET,
    SCALE,
    SAME_ROWS,
    SPLIT_BY_RESPONSE,
    PLOT,
    /** From a model that was saved without kinds, or by a later qrp that has more. */
    OTHER;

    public boolean leavesNoErrors() {
      return compareTo(UNPROVEN_LEVEL) >= 0 && compareTo(NO_ERRORS) <= 0;
    }

    /** A note states a fact, where a warning is a doubt that qrp cannot settle. */
    public boolean isNote() {
      return switch (this) {
        case REPEATED_FLAG,
            SKIPPED_LINES,
            DROPPED_ROWS,
            MERGED_KNOTS,
            SINGLE_CATEGORY,
            RARE_CATEGORIES,
            EMPTY_CATEGORIES,
            DROPPED_COLUMNS,
            DEFICIENT_SHARDS,
            POOR_SHAPE,
            DISCRETE_RESPONSE,
            ROUNDED_RESPONSE,
            UNIDENTIFIED,
            EXTREME_LEVEL,
            POINT_MASS,
            SHORT_UNITS,
            LONE_UNITS,
            SHARED_CLUSTERS,
            BEYOND_KNOTS,
            POOLED_TEST,
            OFFSET,
            SCALE ->
            true;
        default -> compareTo(BIAS_ALLOWED_FOR) >= 0 && compareTo(NESTED_CLUSTERS) <= 0;
      };
    }

    /** Whether it should be said again wherever the estimates that it concerns are printed. */
    public boolean doubtsEstimates() {
      return doubtsCoverage()
          || Set.of(UNPROVEN, REMAINDER, MANY_CONTROLS, CENSORED_RESPONSE, SEVERAL_ROOTS)
              .contains(this);
    }

    public boolean doubtsCoverage() {
      return compareTo(FEW_ROWS) >= 0 && compareTo(THIN_WINDOW) <= 0;
    }
  }

  @FormatMethod
  public static Warning of(Kind kind, String format, @Nullable Object... values) {
    return new Warning(kind, List.of(), List.of(), Text.format(format, values));
  }

  public Warning about(List<String> newTerms) {
    return new Warning(kind, List.copyOf(newTerms), levels, message);
  }

  public Warning at(List<Double> newLevels) {
    return new Warning(kind, terms, List.copyOf(newLevels), message);
  }

  /** The word that starts its line. */
  public String level() {
    return kind.isNote() ? "note" : "warning";
  }

  public static List<String> messages(List<Warning> warnings) {
    return warnings.stream().map(Warning::message).toList();
  }

  /** Each with the word that starts its line. */
  public static List<String> lines(List<Warning> warnings) {
    return warnings.stream().map(warning -> warning.level() + ": " + warning.message).toList();
  }

  public static List<String> kinds(List<Warning> warnings) {
    return warnings.stream().map(warning -> Names.word(warning.kind)).toList();
  }
}
