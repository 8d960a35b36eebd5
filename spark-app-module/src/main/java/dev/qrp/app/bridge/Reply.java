package dev.qrp.app.bridge;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.qrp.app.cli.Mistakes;
import dev.qrp.common.Names;
import dev.qrp.common.Warning;
import dev.qrp.ml.Result;
import dev.qrp.service.Model;
import dev.qrp.source.Source;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.sql.Row;

/** The answer to a call: its JSON, and what JSON cannot hold. */
public final class Reply {
  private final Map<String, Object> fields = new LinkedHashMap<>();
  private final List<Warning> warnings = new ArrayList<>();
  private final List<Model> models = new ArrayList<>();
  private Optional<Source> rows = Optional.empty();

  public static Reply of(Object value) {
    return new Reply().with("value", value);
  }

  /** Of the models that a call made, for the client to hold. */
  public static Reply of(List<? extends Model> made, List<ObjectNode> described) {
    Reply reply = of(described);
    reply.models.addAll(made);
    return reply;
  }

  public static Reply of(Model made) {
    return of(List.of(made), List.of(Descriptions.of(made)));
  }

  static Reply table(Result<?> result) {
    return table(result.columns(), result.cells().toList()).withWarnings(result.said());
  }

  /** By column. */
  public static Reply table(List<String> names, List<Row> cells) {
    return of(columns(names, cells));
  }

  static Map<String, List<Object>> columns(List<String> names, List<Row> cells) {
    Map<String, List<Object>> columns = new LinkedHashMap<>();
    for (String name : names) {
      int place = columns.size();
      columns.put(name, cells.stream().map(row -> row.get(place)).toList());
    }
    return columns;
  }

  /** Rows that may be many. Each carrier has its own way with them. */
  public static Reply rows(Source rows) {
    Reply reply = new Reply();
    reply.rows = Optional.of(rows);
    return reply;
  }

  /** The kind of the error is input, storage, memory or failure. */
  public static Reply failed(Throwable failure) {
    Optional<String> mistake = Mistakes.describe(failure);
    Throwable root = ExceptionUtils.getRootCause(failure);
    Reply reply = new Reply().with("trace", ExceptionUtils.getStackTrace(failure));
    if (mistake.isPresent()) {
      return reply.error(Mistakes.isFullDisk(failure) ? "storage" : "input", mistake.get());
    } else if (root instanceof OutOfMemoryError) {
      return reply.error(
          "memory",
          "out of memory. Raise QRP_HEAP, or Spark's memory on a cluster; plan() estimates the"
              + " need.");
    } else if (String.valueOf(root.getMessage()).contains("ClassNotFound with classloader")) {
      return reply.error(
          "failure",
          "Spark cannot read a task's result with a jar that was added to a running session. Start"
              + " Spark with --jars and qrp's jar.");
    }
    return reply.error(
        root instanceof IOException ? "storage" : "failure",
        root.toString().lines().findFirst().orElse(""));
  }

  private Reply error(String kind, String message) {
    return with("error", kind).with("message", message);
  }

  public String json() {
    fields.put(
        "warnings",
        warnings.stream()
            .map(
                each ->
                    Map.of(
                        "level",
                        each.level(),
                        "kind",
                        Names.word(each.kind()),
                        "message",
                        each.message()))
            .toList());
    return Json.write(fields);
  }

  public List<Model> models() {
    return models;
  }

  public Optional<Source> rows() {
    return rows;
  }

  @CanIgnoreReturnValue
  Reply with(String field, Object value) {
    fields.put(field, value);
    return this;
  }

  @CanIgnoreReturnValue
  Reply withWarnings(List<Warning> more) {
    warnings.addAll(more);
    return this;
  }
}
