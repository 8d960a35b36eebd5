package dev.qrp.estimators;

import dev.qrp.format.EffectFiles;
import dev.qrp.model.Fit;
import dev.qrp.panels.UnitEffects;
import java.util.Optional;

/** A fit, and for a panel its effects, which must be taken while the rows are still cached. */
public record Fitted(Fit fit, Optional<UnitEffects> effects) {
  Fitted(Fit fit) {
    this(fit, Optional.empty());
  }

  /** The fit with any effects in this process. */
  public Fit whole() {
    return effects.map(own -> EffectFiles.held(fit, own.collected())).orElse(fit);
  }
}
