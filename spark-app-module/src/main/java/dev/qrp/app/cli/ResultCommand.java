package dev.qrp.app.cli;

import dev.qrp.app.io.Engine;
import dev.qrp.ml.QuantilePredictor;
import dev.qrp.ml.QuantileRegressionModel;
import dev.qrp.ml.Result;
import dev.qrp.options.Option.Scope;
import java.io.IOException;
import java.util.Optional;
import picocli.CommandLine.Mixin;

/** A command that answers with one table. */
abstract class ResultCommand extends ModelCommand {
  @Mixin ResultOption output = new ResultOption();
  @Mixin OptionFlags confidence = new OptionFlags(Scope.BANDS);

  abstract Result<?> answer(Engine engine, QuantileRegressionModel model) throws IOException;

  /** The path that the command reads, which it must not overwrite; empty if there is none. */
  String source() {
    return "";
  }

  @Override
  final void run(Engine engine, Terminal terminal) throws IOException {
    QuantilePredictor model = load(engine);
    confidence.applyTo(model);
    Result<?> result = output.deliver(engine, terminal, source(), () -> answerFrom(engine, model));
    if (model instanceof QuantileRegressionModel one) {
      remark(one, result).ifPresent(terminal::say);
    }
  }

  /** Most questions need one model. */
  Result<?> answerFrom(Engine engine, QuantilePredictor model) throws IOException {
    return answer(engine, single(model));
  }

  /** A line that says how to read the table. */
  Optional<String> remark(QuantileRegressionModel model, Result<?> result) {
    return Optional.empty();
  }
}
