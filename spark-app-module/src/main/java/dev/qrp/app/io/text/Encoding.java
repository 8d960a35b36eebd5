package dev.qrp.app.io.text;

import dev.qrp.common.InputException;
import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import java.io.Serializable;
import java.nio.charset.Charset;
import java.util.Objects;
import org.mozilla.universalchardet.UniversalDetector;

/** How a file's bytes become text. A byte that does not fit is never replaced. */
public record Encoding(String name) implements Serializable {
  /** The encoding that is named, or else the one that a sample of the bytes suggests. */
  public static Encoding of(byte[] sample, String given) {
    String name = given;
    if (name.isEmpty()) {
      UniversalDetector detector = new UniversalDetector();
      detector.handleData(sample);
      detector.dataEnd();
      // Plain ASCII may be followed by UTF-8, and passes for HZ if it has a tilde before a brace.
      name =
          Objects.requireNonNullElse(detector.getDetectedCharset(), "UTF-8")
              .replaceAll("US-ASCII|HZ-GB-2312", "UTF-8");
    }
    try {
      return new Encoding(Charset.forName(name).name());
    } catch (IllegalArgumentException unknown) {
      throw InputException.of(
          "there is no encoding %s. Give --encoding one such as UTF-8, UTF-16 or windows-1252.",
          Text.quote(name));
    }
  }

  public Charset charset() {
    return Charset.forName(name);
  }

  /** Whether lines can be found in the bytes before they are decoded. */
  boolean hasPlainLineEnds() {
    return new String(new byte[] {'\n'}, charset()).equals("\n");
  }

  /** Says which encoding was detected, unless it is one that its bytes prove. */
  public void report(String file, Progress progress) {
    if (!name.startsWith("UTF-")) {
      progress.warn(
          Warning.Kind.ENCODING,
          "%s is not UTF-8, and is read as %s. If its letters look wrong, name its --encoding.",
          file,
          name);
    }
  }

  public InputException misfit(String place) {
    return InputException.of(
        "the text%s is not %s. Name its encoding with --encoding: windows-1252 for Western Europe,"
            + " say, or windows-1250 for Central Europe.",
        place, name);
  }
}
