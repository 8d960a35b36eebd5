package dev.qrp.app.io;

import dev.qrp.common.Names;
import dev.qrp.formula.Formula;
import dev.qrp.source.Needs;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What a command does with each column of one table. */
public final class Roles {
  public enum Role {
    /** Computed with. */
    VALUE,
    /** Only made a factor by a formula. */
    FACTOR,
    /** Only tells rows apart, as a cluster does. */
    LABEL,
    /** Passed on, and never looked at. */
    CARRIED,
    DROPPED;

    public boolean isUsed() {
      return this != CARRIED && this != DROPPED;
    }
  }

  /** Names for row numbers: pandas' in Parquet and in CSV, and readr's. */
  static final Pattern INDEX =
      Pattern.compile("__index_level_\\d+__|Unnamed: 0(\\.\\d+)?|\\.\\.\\.1");

  private final Needs needs;
  private final Set<String> named = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
  private final Set<String> values = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
  private final Set<String> factors = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);

  private final Set<String> numbers = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
  private final Set<String> bare = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);

  private Roles(Needs needs) {
    this.needs = needs;
  }

  /**
   * Refuses a name that matches no column.
   *
   * @param indexes the columns of row names, which a dot leaves out
   */
  public static Roles of(
      Needs asked, ReadOptions options, List<String> columns, List<String> indexes) {
    Needs needs = asked.among(columns);
    Roles roles = new Roles(needs);
    roles.named.addAll(needs.names());
    roles.numbers.addAll(needs.formulas().isEmpty() ? List.of() : needs.used());
    List<String> ordinary =
        columns.stream()
            .filter(
                name ->
                    roles.named.contains(name)
                        || !(indexes.contains(name) || INDEX.matcher(name).matches()))
            .toList();
    for (String name : needs.used()) {
      roles.values.addAll(
          name.equals(".")
              ? ordinary.stream().filter(column -> !Needs.mentions(needs.labels(), column)).toList()
              : List.of(name));
    }
    for (String text : needs.formulas()) {
      List<String> spelt = Formula.mentions(text);
      Formula formula =
          Formula.parse(
              text,
              ordinary.stream()
                  .filter(
                      name -> Needs.mentions(spelt, name) || !Needs.mentions(needs.labels(), name))
                  .toList());
      roles.values.addAll(formula.otherInputs());
      roles.factors.addAll(formula.factorInputs());
      roles.numbers.addAll(formula.numericInputs());
      roles.bare.addAll(formula.bareInputs());
    }
    Stream.of(
            roles.values,
            roles.factors,
            needs.labels(),
            options.text,
            options.numeric,
            options.dates)
        .flatMap(Collection::stream)
        .forEach(name -> Names.resolve(name, columns, "column"));
    return roles;
  }

  public Needs needs() {
    return needs;
  }

  public Role of(String column) {
    if (values.contains(column)
        || (needs.others() == Needs.Others.KNOWN && needs.kindOf(column).isPresent())) {
      return Role.VALUE;
    } else if (factors.contains(column)) {
      return Role.FACTOR;
    } else if (Needs.mentions(needs.labels(), column)) {
      return Role.LABEL;
    }
    // A formula that removes a column must still find it.
    return passesOn() || named.contains(column) ? Role.CARRIED : Role.DROPPED;
  }

  /** Whether a fit computes with the column's numbers, where it might have had categories. */
  public boolean needsNumbers(String column) {
    return numbers.contains(column);
  }

  /** Whether the column is a term as it stands, and so a slope or a factor by its own kind. */
  public boolean isTerm(String column) {
    return bare.contains(column);
  }

  /** Whether the unused columns go to the output. */
  public boolean passesOn() {
    return needs.others() == Needs.Others.TYPED || needs.others() == Needs.Others.AS_TEXT;
  }

  /** Whether the column names factor levels or clusters, whatever else it does. */
  public boolean identifies(String column) {
    return factors.contains(column) || Needs.mentions(needs.labels(), column);
  }
}
