package dev.qrp.app.io.output;

import dev.qrp.source.Source;
import java.io.IOException;
import java.util.List;

/** A place for many rows. */
public interface RowOutput {
  /** The columns that are named are likely to repeat their values. */
  void write(Source rows, List<String> repeating) throws IOException;
}
