package dev.qrp.service;

import dev.qrp.common.InputException;
import dev.qrp.common.Names;
import dev.qrp.common.Text;
import dev.qrp.model.Columns;
import dev.qrp.sql.Dialect;
import dev.qrp.sql.Export;
import java.util.List;
import java.util.stream.IntStream;

/** Writes one SELECT that adds the columns of a prediction to a table's rows. */
public record ExportRequest(String table, String dialect, PredictRequest wanted) {
  public static ExportRequest of(String table, String dialect, double[] taus, double[] coverages) {
    PredictRequest wanted = PredictRequest.of(PredictRequest.Adds.ALL, "q", taus);
    wanted.intervals = new NumberList(coverages);
    return new ExportRequest(table, dialect, wanted);
  }

  public String run(SingleModel model) {
    ModelColumns made = new ModelColumns(model);
    String invalid = new Scorer(model).invalid();
    if (!invalid.equals("keep")) {
      throw InputException.of(
          "a query gives nulls for a row that it cannot score, and has no rule %s. Filter its"
              + " result.",
          Text.quote(invalid));
    }
    Export export =
        new Export(
            model.fit().particulars().units() <= Export.MOST_UNITS ? model.whole() : model.fit(),
            Names.choice(dialect, Dialect.class, "dialect"),
            made.scale);
    List<Columns> columns = wanted.columns(made);
    export.addQuantiles(columns.get(0).names(), columns.get(0).outputs());
    double[] thresholds = wanted.thresholds.values();
    IntStream.range(0, thresholds.length)
        .forEach(at -> export.addExceedance(columns.get(1 + at).names().get(0), thresholds[at]));
    if (!wanted.intervals.isEmpty()) {
      export.addIntervals(
          columns.get(columns.size() - 1).names(),
          ModelColumns.brackets(model.fit(), wanted.intervals.values()));
    }
    return export.from(table);
  }
}
