package dev.qrp.numeric;

import breeze.linalg.DenseMatrix;
import breeze.linalg.NotConvergedException;
import breeze.linalg.cholesky;
import breeze.linalg.eigSym;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.DecompositionSolver;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;

/** Factorisations of symmetric matrices by Breeze. Matrices are arrays of rows. */
public final class Factorisations {
  /** A pivot below this share of its diagonal entry is rounding error. */
  private static final double SINGULAR = 1e-13;

  static {
    // The pure-Java LAPACK finds the machine's constants on first use, in static fields and without
    // a lock. Other threads wait for a class's initialiser, so that use is here.
    spectrum(new double[][] {{2, 1, 0}, {1, 3, 1}, {0, 1, 5}});
  }

  private Factorisations() {}

  /** Eigenvalues in rising order, and the eigenvector of each as a row. */
  public record Spectrum(double[] values, double[][] vectors) {}

  /** The lower triangle L with LL′ = matrix, or nothing unless the matrix is positive definite. */
  public static Optional<double[][]> root(double[][] matrix) {
    try {
      double[][] lower =
          Arithmetic.transpose(columns(cholesky.ImplCholesky_DM$.MODULE$.apply(toBreeze(matrix))));
      boolean regular =
          IntStream.range(0, matrix.length)
              .allMatch(i -> lower[i][i] * lower[i][i] > SINGULAR * matrix[i][i]);
      return regular ? Optional.of(lower) : Optional.empty();
    } catch (NotConvergedException notPositiveDefinite) {
      return Optional.empty();
    }
  }

  public static Optional<double[][]> inverse(double[][] matrix) {
    return root(matrix)
        .map(Factorisations::invertLower)
        .map(whitener -> Arithmetic.product(Arithmetic.transpose(whitener), whitener));
  }

  /** For a small matrix that need not be symmetric. */
  public static Optional<double[][]> generalInverse(double[][] matrix) {
    DecompositionSolver solver =
        new LUDecomposition(MatrixUtils.createRealMatrix(matrix), Double.MIN_NORMAL).getSolver();
    return solver.isNonSingular() ? Optional.of(solver.getInverse().getData()) : Optional.empty();
  }

  public static double[][] invertLower(double[][] lower) {
    double[][] inverse = Arithmetic.identity(lower.length);
    for (int i = 0; i < lower.length; i++) {
      for (int j = 0; j < i; j++) {
        Arithmetic.addScaled(inverse[i], -lower[i][j], inverse[j]);
      }
      inverse[i] = Arithmetic.scaled(1 / lower[i][i], inverse[i]);
    }
    return inverse;
  }

  @CanIgnoreReturnValue
  public static Spectrum spectrum(double[][] matrix) {
    var result = eigSym.EigSym_DM_Impl$.MODULE$.apply(toBreeze(matrix));
    return new Spectrum((double[]) result.eigenvalues().data(), columns(result.eigenvectors()));
  }

  /** Breeze refuses a matrix that rounding has left unsymmetric, so the halves are averaged. */
  private static DenseMatrix<Object> toBreeze(double[][] matrix) {
    int size = matrix.length;
    double[] entries = new double[size * size];
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < size; j++) {
        entries[j * size + i] = (matrix[i][j] + matrix[j][i]) / 2;
      }
    }
    return new DenseMatrix<>(size, size, entries);
  }

  private static double[][] columns(DenseMatrix<Object> matrix) {
    int size = matrix.rows();
    double[] entries = (double[]) matrix.data();
    return IntStream.range(0, size)
        .mapToObj(j -> Arrays.copyOfRange(entries, j * size, (j + 1) * size))
        .toArray(double[][]::new);
  }
}
