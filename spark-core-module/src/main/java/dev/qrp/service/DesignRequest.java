package dev.qrp.service;

import dev.qrp.common.Limits;
import dev.qrp.data.Collecting;
import dev.qrp.data.Frame;
import dev.qrp.data.Sum;
import dev.qrp.matrix.RowMatrix;
import dev.qrp.options.Feature;
import dev.qrp.source.Batch;
import dev.qrp.source.LocalSource;
import dev.qrp.source.Needs;
import dev.qrp.source.Source;
import dev.qrp.spark.Binding;
import dev.qrp.terms.Design;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * R's model matrix of some rows: a column for each of a model's terms, and then {@code (offset)} if
 * it has one.
 */
public record DesignRequest() {
  private static final long MOST_ENTRIES = 100_000_000;

  public Source run(SingleModel model, Reader reader) {
    model.fit().kind().require(Feature.DISTRIBUTIONS);
    Design design = model.fit().design();
    List<String> variables = model.spec().formula().predictors();
    Source rows =
        reader.read(
            new Needs(variables, model.spec().kinds(), List.of(), Needs.Others.DROPPED), true);
    Binding.checkFeatures(rows.schema(), design);
    int width = model.terms().size();
    List<double[][]> parts =
        rows.read(
            Binding.inputs(rows.schema(), model.spec(), variables),
            model.depth(),
            table -> {
              double count =
                  table
                      .run(
                          "counting the rows",
                          new Sum<Frame>(1, 1, (frame, sums) -> sums[0][0] += frame.rows()))[0][0];
              Limits.check(Math.round(count * width), MOST_ENTRIES, "entries in a design matrix");
              return table.run(
                  "expanding the rows",
                  new Collecting<Frame, double[][]>(
                      frame -> List.<double[][]>of(columns(design, frame, width))));
            });
    StructType schema =
        new StructType(
            Stream.concat(
                    model.terms().stream(),
                    Stream.of("(offset)").filter(name -> design.hasOffset()))
                .map(name -> DataTypes.createStructField(name, DataTypes.DoubleType, true))
                .toArray(StructField[]::new));
    return LocalSource.of(
        schema,
        List.of(
            parts.stream().map(columns -> new Batch(columns[0].length, columns)).toList()::forEach),
        () -> rows.dataset().sparkSession());
  }

  private static double[][] columns(Design design, Frame frame, int width) {
    RowMatrix matrix = design.rows(frame);
    double[][] columns = new double[width + (design.hasOffset() ? 1 : 0)][];
    Arrays.setAll(columns, j -> j < width ? matrix.column(j) : design.offset(frame, "", 0));
    return columns;
  }
}
