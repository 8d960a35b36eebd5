package dev.qrp.terms;

import dev.qrp.formula.Computation;
import dev.qrp.summary.SummaryRequest;
import dev.qrp.summary.TermStatistics;
import dev.qrp.summary.TrainingRows;

/** A request for one numeric column. */
record NumberSpec(String label, Computation input) implements AtomSpec {
  @Override
  public void request(SummaryRequest wanted) {
    wanted.range(label, input);
  }

  @Override
  public Atom fitted(TrainingRows rows, TermStatistics found) {
    return new NumberAtom(label, input);
  }
}
