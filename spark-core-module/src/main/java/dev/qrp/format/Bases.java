package dev.qrp.format;

import com.fasterxml.jackson.databind.JsonNode;
import dev.qrp.basis.BSplines;
import dev.qrp.basis.Basis;
import dev.qrp.basis.Fourier;
import dev.qrp.basis.NaturalSplines;
import dev.qrp.basis.Piecewise;
import dev.qrp.basis.Polynomials;
import dev.qrp.common.Limits;
import java.io.IOException;
import java.util.stream.IntStream;

/** Bases to and from their saved form. */
final class Bases {
  private Bases() {}

  static JsonNode write(Basis basis) {
    if (basis instanceof BSplines splines) {
      return splines.isContinued()
          ? Tagged.write(
              "continued-bs",
              new Saved.ContinuedSplines(
                  splines.degree(), splines.breaks(), splines.hasIntercept(), splines.reach()))
          : Tagged.write("bs", saved(splines));
    } else if (basis instanceof NaturalSplines natural) {
      return Tagged.write("ns", saved(natural.source()));
    } else if (basis instanceof Piecewise pieces) {
      return Tagged.write("piecewise", new Saved.Pieces(pieces.degree(), pieces.breaks()));
    } else if (basis instanceof Fourier waves) {
      return Tagged.write("fourier", new Saved.Waves(waves.harmonics(), waves.period()));
    }
    Polynomials polynomials = (Polynomials) basis;
    return Tagged.write(
        "poly",
        new Saved.Recurrence(
            polynomials.constant(),
            polynomials.centres(),
            polynomials.backWeights(),
            polynomials.scales()));
  }

  private static Saved.Splines saved(BSplines splines) {
    return new Saved.Splines(splines.degree(), splines.breaks(), splines.hasIntercept());
  }

  static Basis read(JsonNode node) throws IOException {
    return switch (Tagged.type(node)) {
      case "bs" -> {
        Saved.Splines saved = Tagged.read(node, Saved.Splines.class);
        checkKnots(saved.degree(), saved.breaks());
        yield new BSplines(saved.degree(), saved.breaks(), saved.intercept());
      }
      case "continued-bs" -> {
        Saved.ContinuedSplines saved = Tagged.read(node, Saved.ContinuedSplines.class);
        checkKnots(saved.degree(), saved.breaks());
        Damage.unless(saved.reach().length == 2, "a spline's knots");
        yield new BSplines(
            saved.degree(), saved.breaks(), saved.intercept(), saved.reach()[0], saved.reach()[1]);
      }
      case "ns" -> {
        Saved.Splines saved = Tagged.read(node, Saved.Splines.class);
        checkKnots(saved.degree(), saved.breaks());
        yield new NaturalSplines(saved.breaks(), saved.intercept());
      }
      case "piecewise" -> {
        Saved.Pieces saved = Tagged.read(node, Saved.Pieces.class);
        checkKnots(saved.degree(), saved.breaks());
        yield new Piecewise(saved.degree(), saved.breaks());
      }
      case "fourier" -> {
        Saved.Waves saved = Tagged.read(node, Saved.Waves.class);
        Damage.unless(
            saved.harmonics() > 0 && saved.harmonics() <= Limits.COLUMNS && saved.period() > 0,
            "harmonics and their period");
        yield new Fourier(saved.harmonics(), saved.period());
      }
      case "poly" -> {
        Saved.Recurrence saved = Tagged.read(node, Saved.Recurrence.class);
        int degree = saved.centres().length;
        Damage.unless(
            degree > 0 && saved.backWeights().length == degree && saved.scales().length == degree,
            "the parts of a polynomial");
        yield new Polynomials(
            saved.constant(), saved.centres(), saved.backWeights(), saved.scales());
      }
      default -> throw Tagged.unknown(node);
    };
  }

  static void checkKnots(int degree, double[] breaks) throws Damage {
    Damage.unless(
        degree >= 0
            && degree <= Limits.DEGREE
            && breaks.length >= 2
            && breaks.length <= Limits.COLUMNS + 2
            && IntStream.range(1, breaks.length).allMatch(j -> breaks[j - 1] <= breaks[j]),
        "a spline's knots");
  }
}
