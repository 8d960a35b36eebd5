package dev.qrp.app.io;

import java.util.Iterator;
import java.util.List;
import java.util.Optional;

/** The non-empty records of some lines. A quoted cell may run over several. */
final class Records {
  private static final int LONGEST_CELL_LINES = 1000;

  private final Iterator<String> lines;
  private final Splitter splitter;
  private long linesRead;
  private long firstLine;
  private boolean unclosed;
  private boolean sawLineBreak;

  Records(Iterator<String> lines, Splitter splitter) {
    this.lines = lines;
    this.splitter = splitter;
  }

  void skip(int count) {
    for (; linesRead < count && lines.hasNext(); linesRead++) {
      lines.next();
    }
  }

  /** The next record; nothing at the end, or at a quote that is never closed. */
  Optional<List<String>> next() {
    while (!unclosed && lines.hasNext()) {
      String text = lines.next();
      firstLine = ++linesRead;
      Optional<List<String>> cells = splitter.split(text);
      for (;
          cells.isEmpty() && lines.hasNext() && linesRead - firstLine < LONGEST_CELL_LINES;
          linesRead++) {
        text = text + '\n' + lines.next();
        cells = splitter.split(text);
        sawLineBreak = true;
      }
      unclosed = cells.isEmpty();
      if (!unclosed && !cells.get().stream().allMatch(String::isEmpty)) {
        return cells;
      }
    }
    return Optional.empty();
  }

  /** The line, from 1, on which the last record began. */
  long line() {
    return firstLine;
  }

  boolean unclosed() {
    return unclosed;
  }

  boolean sawLineBreak() {
    return sawLineBreak;
  }
}
