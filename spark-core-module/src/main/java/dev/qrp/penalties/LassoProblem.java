package dev.qrp.penalties;

import dev.qrp.conditioning.Conditioned;
import dev.qrp.solver.ExtraRow;
import dev.qrp.solver.Objective;
import java.util.List;
import java.util.stream.Stream;

/**
 * One lasso: a level, a λ, and the rows that count.
 *
 * @param curves the extra rows of the design's curves, on the base's columns and for all rows
 */
record LassoProblem(double tau, double lambda, Fold fold, List<ExtraRow> curves) {
  LassoProblem at(double newLambda) {
    return new LassoProblem(tau, newLambda, fold, curves);
  }

  LassoProblem on(Fold newFold) {
    return new LassoProblem(tau, lambda, newFold, curves);
  }

  /** Its objective on some of the columns. */
  Objective objective(LassoColumns columns, Conditioned rows) {
    return Objective.of(tau)
        .withWeights(fold)
        .withExtraRows(
            Stream.concat(
                    curves.stream()
                        .map(row -> row.widened(rows.width(), fold.weight() / rows.weight())),
                    columns.penalty(rows.encoder(), lambda, fold.weight()).stream())
                .toList());
  }
}
