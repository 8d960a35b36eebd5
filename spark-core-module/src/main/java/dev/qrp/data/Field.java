package dev.qrp.data;

import java.io.Serializable;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Names a column of a frame. A user's column that is read in two roles is two fields. */
public final class Field implements Serializable {
  private static final long serialVersionUID = 1L;

  /** What a column is read for. */
  public enum Role {
    /** A formula's variable, or the weights. */
    VARIABLE,
    /** A whole-number hash of each value, which only tells clusters apart. */
    CLUSTER,
    /** A number that only puts the rows in order. */
    TIME,
    /** A column of the design that goes beside a block, as an endogenous one does. */
    REGRESSOR,
    /** Computed by qrp, so no name of a user's can hide it. */
    DERIVED
  }

  private final Role role;
  private final String name;

  public Field(Role role, String name) {
    this.role = role;
    this.name = name;
  }

  public static Field variable(String name) {
    return new Field(Role.VARIABLE, name);
  }

  public static Field cluster(String name) {
    return new Field(Role.CLUSTER, name);
  }

  public static Field derived(String name) {
    return new Field(Role.DERIVED, name);
  }

  /** Some variables, then the weights and some other fields, less any whose name is empty. */
  public static List<Field> listed(List<String> variables, String weights, List<Field> others) {
    Set<Field> fields = new LinkedHashSet<>();
    variables.forEach(name -> fields.add(variable(name)));
    fields.add(variable(weights));
    fields.addAll(others);
    fields.removeIf(field -> field.name.isEmpty());
    return List.copyOf(fields);
  }

  public Role role() {
    return role;
  }

  public String name() {
    return name;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Field field && role == field.role && name.equals(field.name);
  }

  @Override
  public int hashCode() {
    return name.hashCode() + role.name().hashCode();
  }

  @Override
  public String toString() {
    return role + " " + name;
  }
}
