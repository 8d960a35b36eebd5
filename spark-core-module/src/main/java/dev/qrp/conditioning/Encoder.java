package dev.qrp.conditioning;

import dev.qrp.data.Conversion;
import dev.qrp.data.Frame;
import dev.qrp.matrix.Block;
import dev.qrp.matrix.Coordinates;
import dev.qrp.matrix.Recoding;
import dev.qrp.numeric.Arithmetic;
import dev.qrp.solver.Reweighting;
import dev.qrp.terms.Design;

/**
 * Turns frames into blocks in the working coordinates. The response's scale is a power of two, so
 * no digit changes.
 */
public record Encoder(
    Design design, Coordinates coordinates, double responseScale, Reweighting reweighting)
    implements Conversion<Frame, Block> {
  public Encoder(Design design, Coordinates coordinates, double responseScale) {
    this(design, coordinates, responseScale, Reweighting.none());
  }

  @Override
  public Block apply(Frame frame) {
    return reweighting.apply(recode(design.block(frame)));
  }

  /** From rows on R's columns. */
  public Block recode(Block raw) {
    return raw.withValues(
        coordinates.apply(raw.design()),
        responseScale == 1 ? raw.response() : Arithmetic.scaled(responseScale, raw.response()));
  }

  /** With more columns after these, as {@link Coordinates#widened} adds them. */
  public Encoder widened(Recoding added) {
    return new Encoder(design, coordinates.widened(added), responseScale, reweighting);
  }

  public Encoder with(Reweighting newReweighting) {
    return new Encoder(design, coordinates, responseScale, newReweighting);
  }

  public double[] inResponseUnits(double[] coefficients) {
    return Arithmetic.scaled(1 / responseScale, coefficients);
  }
}
