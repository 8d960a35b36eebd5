package dev.qrp.service;

import dev.qrp.common.Text;
import dev.qrp.options.Options;
import dev.qrp.options.Settings;
import java.math.BigDecimal;

/**
 * How predicted columns are named. Spark takes a dot for a field of a structure, so percentiles
 * have none.
 */
record OutputNames(boolean percentiles) {
  static OutputNames of(Settings settings) {
    return new OutputNames(
        Options.NAMES.checked(settings.get(Options.NAMES)).equals("percentiles"));
  }

  String quantile(String prefix, double tau) {
    return (percentiles && prefix.equals("q") ? "p" : prefix) + level(tau);
  }

  String level(double share) {
    return number(percentiles ? BigDecimal.valueOf(share).movePointRight(2).doubleValue() : share);
  }

  String number(double value) {
    return percentiles
        ? Text.plain(value).replace(".", "_").replace("-", "_minus")
        : Text.plain(value);
  }
}
