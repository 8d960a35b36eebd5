package dev.qrp.app.cli;

import java.io.PrintWriter;
import java.io.Writer;
import java.util.List;
import java.util.stream.Stream;

/** Runs each kind of work once, so that the launcher can record a class-data archive. */
public final class WarmUp {
  private WarmUp() {}

  /** The argument is an empty scratch folder. */
  public static void main(String[] arguments) {
    PrintWriter silent = new PrintWriter(Writer.nullWriter());
    for (String call :
        List.of(
            "simulate --design partially-linear --rows 900 --output @/rows",
            "fit --input @/rows --formula y~x1+bs(w,5) --shards 2 --output @/fit",
            "predict --model @/fit --input @/rows --output @/scored",
            "fit --input @/rows --formula y~x1 --shards 2 --master local[2] --output @/spark",
            "predict --model @/fit --input @/rows --output @/rows.csv",
            "curve --model @/fit --at @/rows.csv --average",
            "fit --input @/rows.csv --formula y~x1+factor(x2>0.5) --output @/small",
            "test --model @/small --term x1")) {
      Main.run(
          silent,
          silent,
          Stream.of(call.split(" ", -1))
              .map(word -> word.replace("@", arguments[0]))
              .toArray(String[]::new));
    }
    Sessions.stop();
  }
}
