package dev.qrp.format;

import dev.qrp.common.Names;
import dev.qrp.formula.Parts;
import dev.qrp.model.Effects;
import dev.qrp.model.Particulars;
import dev.qrp.options.FitKind;
import java.util.List;
import java.util.Map;

/**
 * A fit's particulars to and from their saved form. A panel's effects have {@linkplain EffectFiles
 * files of their own}.
 */
final class SavedParticulars {
  /** What the models of formats 1 to 4 have. */
  static final Saved.Particulars NONE = write(Particulars.NONE, Parts.NONE);

  private SavedParticulars() {}

  static Saved.Particulars write(Particulars particulars, Parts parts) {
    return new Saved.Particulars(
        Names.word(particulars.kind()),
        particulars.emptyLevels(),
        particulars.measures().stream()
            .map(each -> new Saved.Measure(each.name(), each.term(), each.values()))
            .toList(),
        particulars.notes(),
        particulars.units(),
        parts.factors(),
        parts.shownTerms());
  }

  static Parts parts(Saved.Particulars saved) {
    return new Parts(saved.factors(), saved.shownTerms(), Map.of(), List.of());
  }

  static Particulars read(Saved.Particulars saved, int levels) throws Damage {
    FitKind kind = Fits.constant(saved.kind(), FitKind.values());
    Damage.unless(
        saved.measures().stream()
                .allMatch(each -> each.values().length == 1 || each.values().length == levels)
            && saved.shownTerms() >= 0
            && kind.hasUnits() != saved.factors().isEmpty()
            && kind.hasUnits() == (saved.units() > 0),
        "the kind of fit and its particulars");
    return new Particulars(
        kind,
        saved.emptyLevels(),
        saved.measures().stream()
            .map(each -> new Particulars.Measure(each.name(), each.term(), each.values()))
            .toList(),
        saved.notes(),
        saved.units(),
        Effects.NONE);
  }
}
