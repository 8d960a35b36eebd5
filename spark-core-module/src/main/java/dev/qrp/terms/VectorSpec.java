package dev.qrp.terms;

import dev.qrp.common.InputException;
import dev.qrp.common.Limits;
import dev.qrp.formula.Computation;
import dev.qrp.summary.Range;
import dev.qrp.summary.SummaryRequest;
import dev.qrp.summary.TermStatistics;
import dev.qrp.summary.TrainingRows;
import java.util.List;

/** A request for the entries of a column of vectors. */
record VectorSpec(String label, String column, List<String> entryNames) implements AtomSpec {
  @Override
  public void request(SummaryRequest wanted) {
    // A vector's cell holds its length.
    wanted.range(label, new Computation.Column(column));
  }

  @Override
  public Atom fitted(TrainingRows rows, TermStatistics found) {
    Range length = found.range(new Computation.Column(column));
    if (length.least != length.greatest || length.least == 0) {
      throw InputException.of(
          "the vectors in %s must have one positive length, but it runs from %.0f to %.0f.",
          label, length.least, length.greatest);
    }
    Limits.check((long) length.least, Limits.WIDE_COLUMNS, "entries in " + label);
    return new VectorAtom(
        label,
        column,
        VectorAtom.entryNames(label, entryNames, (int) length.least),
        found.summary().column(column).vectorEntries < length.sum / 3);
  }
}
