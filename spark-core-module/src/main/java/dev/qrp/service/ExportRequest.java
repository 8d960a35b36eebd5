package dev.qrp.service;

import dev.qrp.common.InputException;
import dev.qrp.common.Names;
import dev.qrp.common.Text;
import dev.qrp.inference.RowLimits;
import dev.qrp.model.Predictor;
import dev.qrp.sql.Dialect;
import dev.qrp.sql.Export;
import java.util.List;

/** Writes one SELECT that adds the columns of a prediction to a table's rows. */
public record ExportRequest(String table, String dialect, PredictRequest wanted) {
  public static ExportRequest of(String table, String dialect, double[] taus, double[] coverages) {
    PredictRequest wanted = PredictRequest.of(PredictRequest.Adds.ALL, "q", taus);
    wanted.intervals = new NumberList(coverages);
    return new ExportRequest(table, dialect, wanted);
  }

  /** With more columns. A threshold is a number or a column. */
  public ExportRequest adding(List<String> thresholds, boolean rank, boolean confidence) {
    wanted.thresholds = thresholds;
    wanted.rank = rank;
    wanted.confidence = confidence;
    return this;
  }

  public String run(SingleModel model) {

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
            model.scale());
    Prediction prediction = wanted.prediction(model);
    List<String> values =
        export.values(
            prediction.outputs(),
            RowLimits.added(model.fit(), Predictor.of(model.fit(), prediction.outputs())).limits());
    for (Added column : prediction.added()) {
      String value = values.get(column.place());
      switch (column.form()) {
        case QUANTILE -> export.addQuantile(column.name(), value);
        case RANK, EXCEEDANCE ->
            export.addProbability(column.name(), value, column.form() == Added.Form.RANK);
        case Z_SCORE -> export.addScore(column.name(), value);
      }
    }
    return export.from(table);
  }
}
