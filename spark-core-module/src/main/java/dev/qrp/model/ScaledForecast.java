package dev.qrp.model;

import dev.qrp.data.Frame;
import dev.qrp.formula.ResponseScale;
import java.util.BitSet;
import java.util.stream.Stream;

/** A forecast of quantiles, with a transformation of the response undone. */
public record ScaledForecast(Forecast forecast, ResponseScale scale) implements Forecast {
  @Override
  public double[][] quantiles(Frame frame) {
    return Stream.of(forecast.quantiles(frame)).map(scale::undo).toArray(double[][]::new);
  }

  @Override
  public BitSet invalid(Frame frame) {
    return forecast.invalid(frame);
  }

  @Override
  public String problem(Frame frame, int row) {
    return forecast.problem(frame, row);
  }

  @Override
  public BitSet beyondKnots(Frame frame) {
    return forecast.beyondKnots(frame);
  }

  @Override
  public double[] sizesOfTerms(Frame frame) {
    return forecast.sizesOfTerms(frame);
  }

  @Override
  public boolean keepsOrder() {
    return forecast.keepsOrder();
  }
}
