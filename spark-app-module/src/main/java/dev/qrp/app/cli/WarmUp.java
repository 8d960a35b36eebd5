package dev.qrp.app.cli;

import dev.qrp.app.io.Sessions;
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
            "test --model @/small --term x1",
            "simulate --design panel --rows 900 --output @/units.csv",
            "fit --input @/units.csv --formula y~x1|unit --taus 0.5 --output @/panel",
            "fit --input @/units.csv --formula y~x1 --by unit --taus 0.5 --se ker --output"
                + " @/groups",
            "fit --input @/rows.csv --formula y~x1 --censored-above 2 --taus 0.5 --output @/capped",
            "fit --input @/rows.csv --formula Surv(y,x2<0.8)~x1 --taus 0.5 --output @/times",
            "fit --input @/rows.csv --formula y~x1|x3~w --taus 0.5 --output @/chosen",
            "table --model @/capped --model @/chosen")) {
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
