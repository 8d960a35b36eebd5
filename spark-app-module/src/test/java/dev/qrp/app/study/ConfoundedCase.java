package dev.qrp.app.study;

import dev.qrp.data.Cells;
import dev.qrp.data.Frame;
import dev.qrp.data.Kind;
import dev.qrp.formula.Formula;
import dev.qrp.formula.ModelSpec;
import dev.qrp.numeric.Hashing;
import dev.qrp.numeric.Normal;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * A treatment d whose effect is 0.5 at the median, among many correlated controls of which some
 * drive both d and the response. The first three set the constants of the second selection.
 */
enum ConfoundedCase {
  DECAYING("Coefficients that fall as 1/j²", 400, 300),
  HIDDEN("Five controls, strong for d and weak for y", 500, 200),
  UNEQUAL("Noise that grows with d and a control", 1000, 200),
  WIDE("More controls than rows", 300, 1000),
  BINARY("A binary treatment", 1000, 300),
  HEAVY("Heavy tails, and ten confounders of mixed sign", 1500, 200),
  INDICATORS("Sparse indicators as controls, and skewed noise", 3000, 300),
  CLUSTERED("100 clusters that share part of d and of the noise", 1000, 150);

  final String label;
  final int rows;
  final int controls;

  ConfoundedCase(String label, int rows, int controls) {
    this.label = label;
    this.rows = rows;
    this.controls = controls;
  }

  boolean isSetAside() {
    return compareTo(WIDE) >= 0;
  }

  double effect(double tau) {
    return 0.5 + (this == UNEQUAL ? 0.15 * Normal.quantile(tau) : 0);
  }

  private double onTreatment(int j) {
    return switch (this) {
      case DECAYING, WIDE, UNEQUAL -> 1.2 / (j + 1) / (j + 1);
      case HEAVY -> j < 10 ? 0.5 * (j % 3 - 0.7) : 0;
      case INDICATORS -> j < 6 ? 2 : 0;
      default -> j < 5 ? 0.5 : 0;
    };
  }

  private double onResponse(int j) {
    return switch (this) {
      case DECAYING, WIDE, UNEQUAL -> 0.6 / (j + 1) / (j + 1);
      case HEAVY -> j < 10 ? 0.2 * (j % 3 - 0.7) : j < 13 ? 1 : 0;
      case INDICATORS -> j < 6 ? 0.3 : j < 9 ? 1 : 0;
      default -> j < 5 ? 0.15 : j < 8 ? 0.7 : 0;
    };
  }

  Frame draw(long seed) {
    SplittableRandom random =
        new SplittableRandom(Hashing.mix(seed, List.of(values()).indexOf(this)));
    double[][] x = new double[controls][rows];
    double[] d = new double[rows];
    double[] y = new double[rows];
    double[] shared = new double[2];
    for (int i = 0; i < rows; i++) {
      if (this == CLUSTERED && i % 10 == 0) {
        Arrays.setAll(shared, part -> 0.6 * random.nextGaussian());
      }
      double last = random.nextGaussian();
      for (int j = 0; j < controls; j++) {
        last = 0.5 * last + Math.sqrt(0.75) * random.nextGaussian();
        x[j][i] = this != INDICATORS ? last : last > 1.5 ? 1 : 0;
        d[i] += onTreatment(j) * x[j][i];
        y[i] += onResponse(j) * x[j][i];
      }
      d[i] += shared[0] + random.nextGaussian();
      d[i] = this != BINARY ? d[i] : d[i] > 0.8 ? 1 : 0;
      y[i] += 0.5 * d[i] + shared[1] + noise(random, d[i], x[1][i]);
    }
    Map<String, Cells> columns =
        new HashMap<>(
            Map.of(
                "d",
                Cells.numbers(d),
                "y",
                Cells.numbers(y),
                "cluster",
                Cells.numbers(
                    IntStream.range(0, rows).map(i -> i / 10).asDoubleStream().toArray())));
    IntStream.range(0, controls).forEach(j -> columns.put("x" + j, Cells.numbers(x[j])));
    return Samples.frame(rows, columns);
  }

  private double noise(SplittableRandom random, double d, double control) {
    return switch (this) {
      case UNEQUAL -> (1.3 + 0.15 * d + 0.1 * control) * random.nextGaussian();
      case HEAVY -> random.nextGaussian() / Math.sqrt(random.nextExponential());
      case INDICATORS -> random.nextExponential() + random.nextExponential();
      default -> random.nextGaussian();
    };
  }

  /** The model of y on d and some controls. */
  ModelSpec spec(IntStream chosen) {
    Formula formula =
        Formula.parse(
            "y ~ d" + chosen.mapToObj(j -> " + x" + j).collect(Collectors.joining()), List.of());
    return new ModelSpec(
        formula,
        formula.variables().stream().collect(Collectors.toMap(name -> name, name -> Kind.NUMBER)),
        "",
        this == CLUSTERED ? "cluster" : "");
  }
}
