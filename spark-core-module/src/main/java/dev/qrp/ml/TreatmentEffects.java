package dev.qrp.ml;

/**
 * What {@link QuantileTreatmentEffects} finds.
 *
 * @param effects a row for each response, segment, arm and level, with all warnings
 * @param balance empty without terms to balance
 */
public record TreatmentEffects(Result<TreatmentEffect> effects, Result<ArmBalance> balance) {}
