package dev.qrp.app.bridge;

import dev.qrp.app.io.Needs;
import dev.qrp.app.questions.Answer;
import dev.qrp.app.questions.Asker;
import dev.qrp.app.questions.Question;
import dev.qrp.common.InputException;
import dev.qrp.ml.QuantilePredictor;
import dev.qrp.ml.QuantileRegression;
import dev.qrp.ml.QuantileRegressionModel;
import dev.qrp.spark.Source;
import java.io.IOException;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.spark.ml.param.Params;

/** Puts any {@link Question} for Python. */
record Asking(Call call, Consumer<String> listener, Params stage) implements Asker {
  static Reply answer(Call call, Consumer<String> listener) throws IOException {
    Question question =
        Json.MAPPER.convertValue(
            call.get("arguments"),
            Optional.ofNullable(Question.all().get(call.text("question")))
                .orElseThrow(() -> Predicting.unknown(call.text("question")))
                .type());
    question.check(call.hasData(), "");
    Answer answer = question.answer(new Asking(call, listener, call.stage()));
    return call.get("plot").asBoolean()
        ? Reply.of(answer.plot().get()).withWarnings(answer.table().warnings())
        : Reply.table(answer.table());
  }

  @Override
  public QuantilePredictor predictor() {
    return (QuantilePredictor) stage;
  }

  @Override
  public QuantileRegressionModel model() {
    return (QuantileRegressionModel) stage;
  }

  @Override
  public QuantileRegression estimator() {
    return (QuantileRegression) stage;
  }

  @Override
  public boolean hasRows() {
    return call.hasData();
  }

  /** A DataFrame has its types and its order already. */
  @Override
  public Source rows(Needs needs, boolean ordered) {
    return call.data();
  }

  @Override
  public Source rowsAt(String path, Needs needs) {
    throw new InputException("Python sends frames, and no paths.");
  }

  @Override
  public void announce(String next) {
    listener.accept(next);
  }
}
