package dev.qrp.service;

import dev.qrp.format.PackedFit;
import dev.qrp.options.Settings;
import java.util.Base64;
import java.util.List;
import org.apache.commons.lang3.StringUtils;

/**
 * One model as two texts of Base64, in which a client holds it. The first has the fit and any
 * effects, which is all that prediction needs.
 */
public final class CarriedModel {
  private CarriedModel() {}

  public static List<String> packed(SingleModel model) {
    Base64.Encoder base64 = Base64.getEncoder();
    PackedFit files = PackedFit.of(model.whole());
    return List.of(
        base64.encodeToString(files.fit()) + " " + base64.encodeToString(files.effects()),
        base64.encodeToString(files.covariance()));
  }

  public static SingleModel unpacked(String fit, String covariance) {
    Base64.Decoder base64 = Base64.getDecoder();
    return SingleModel.of(
        new PackedFit(
                base64.decode(StringUtils.substringBefore(fit, " ")),
                base64.decode(covariance),
                base64.decode(StringUtils.substringAfter(fit, " ")))
            .unpack(),
        Settings.DEFAULTS);
  }
}
