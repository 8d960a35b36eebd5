package dev.qrp.ml;

import dev.qrp.service.EffectsRequest;
import dev.qrp.service.Modelling;
import dev.qrp.service.Reader;
import dev.qrp.source.Source;
import org.apache.spark.ml.param.JavaParams;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.sql.Dataset;

/**
 * Compares the quantiles of each arm of a treatment with those of the control arm, with one band
 * over all responses, segments, arms and levels.
 *
 * <pre>{@code
 * new QuantileTreatmentEffects()
 *     .setFormula("ms ~ arm")
 *     .setClusterCol("user")
 *     .fit(log)
 *     .effects()
 *     .toDataset(spark)
 *     .show();
 * }</pre>
 */
public final class QuantileTreatmentEffects extends JavaParams
    implements QuantileTreatmentEffectsSetters {
  private static final long serialVersionUID = 1L;

  private final String uid;

  public QuantileTreatmentEffects() {
    this(Identifiable.randomUID("qte"));
  }

  public QuantileTreatmentEffects(String uid) {
    this.uid = uid;
    Parameters.setDefaults(this);
  }

  public TreatmentEffects fit(Dataset<?> dataset) {
    EffectsRequest.Estimated found =
        new EffectsRequest(Parameters.settings(this))
            .run(Reader.of(Source.of(dataset)), Modelling::log);
    return new TreatmentEffects(found.effects(), found.balance());
  }

  @Override
  public QuantileTreatmentEffects copy(ParamMap extra) {
    return defaultCopy(extra);
  }

  @Override
  public String uid() {
    return uid;
  }
}
