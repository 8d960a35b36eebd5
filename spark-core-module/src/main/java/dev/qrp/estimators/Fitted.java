package dev.qrp.estimators;

import dev.qrp.model.Fit;
import dev.qrp.panels.UnitEffects;
import java.util.Optional;

/** A fit, and for a panel its effects, which must be taken while the rows are still cached. */
public record Fitted(Fit fit, Optional<UnitEffects> effects) {
  Fitted(Fit fit) {
    this(fit, Optional.empty());
  }
}
