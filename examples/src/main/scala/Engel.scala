import dev.qrp.ml.{Hypothesis, QuantileRegression}
import org.apache.spark.sql.DataFrame

object Engel {
  def analyse(engel: DataFrame): DataFrame = {
    val model = new QuantileRegression()
      .setFormula("foodexp ~ income")
      .setQuantileProbabilities(0.1, 0.5, 0.9)
      .fit(engel)
    model.test("income", Hypothesis.CONSTANT).rows.forEach(row => println(row.pValue))
    model.withQuantiles(engel, "q")
  }
}
