package dev.qrp.app.io.tables;

import dev.qrp.app.io.DataFile;
import dev.qrp.app.io.Engine;
import dev.qrp.app.io.InputFiles;
import dev.qrp.app.io.ReadOptions;
import dev.qrp.app.io.Roles;
import dev.qrp.app.io.TableFolders;
import dev.qrp.app.io.columnar.ColumnarInput;
import dev.qrp.app.io.columnar.Retyping;
import dev.qrp.app.io.foreign.ForeignInput;
import dev.qrp.app.io.foreign.Program;
import dev.qrp.app.io.output.Output;
import dev.qrp.app.io.text.DelimitedInput;
import dev.qrp.app.io.text.Numbers;
import dev.qrp.app.io.text.Typing;
import dev.qrp.common.InputException;
import dev.qrp.common.Names;
import dev.qrp.common.Progress;
import dev.qrp.source.Needs;
import dev.qrp.source.Source;
import dev.qrp.storage.Location;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Opens a file, a folder or a glob in whichever format it has. */
public final class Tables {
  private static final int SIGNATURE_BYTES = 64;

  /** Formats that are not read, by their first bytes, with the way out. */
  private static final Map<String, String> FOREIGN =
      Map.of(
          "\u00d0\u00cf\21\u00e0",
          "a workbook of Excel 2003, or one with a password. Save it as .xlsx, without one",
          "[f-p][\1\2]\1\0",
          "a file of Stata 7 or earlier. Save it again",
          "HEADER RECORD\\*{7}",
          "a SAS transport file. Save it as .sas7bdat",
          "\\$FL3@",
          "a compressed SPSS file. Save it as .sav",
          "RD[XA][23]\n|X\n\0\0\0[\2\3]",
          "an R data file. Save the table with write.csv or haven's write_dta",
          "FEA1\0",
          "a Feather file of version 1. Save it again",
          "\37\u008b",
          "compressed with gzip. End its name with .gz",
          "BZh\\d1AY",
          "compressed with bzip2. End its name with .bz2",
          "\u00fd7zXZ\0",
          "compressed with xz. End its name with .xz",
          "\\(\u00b5/\u00fd",
          "compressed with zstd. End its name with .zst");

  private Tables() {}

  /** With {@code ordered}, rows come in the order of the files' names and of their own lines. */
  public static Source read(
      Engine engine,
      String path,
      ReadOptions options,
      Needs needs,
      boolean ordered,
      Progress progress)
      throws IOException {
    Location location = engine.location(path);
    Output.checkWhole(location);
    Optional<Dataset<Row>> table = TableFolders.read(engine, location);
    if (table.isPresent()) {
      engine.places().reads(location.path());
      return Source.of(flagged(table.get(), options, needs, progress));
    }
    InputFiles input =
        TableFolders.committed(
            engine, location, InputFiles.of(location, path, needs.names(), progress));
    for (DataFile file : input.files()) {
      engine.places().reads(file.path());
    }
    DataFile first = input.files().get(0);
    String start =
        options.format.isEmpty()
            ? new String(
                first.head(engine.hadoop(first.path()), SIGNATURE_BYTES),
                StandardCharsets.ISO_8859_1)
            : "";
    Optional<Program> program = Program.starting(start);
    if (!options.sheet.isEmpty() && !program.equals(Optional.of(Program.EXCEL))) {
      throw InputException.of("--sheet is for workbooks, and %s is none.", first.name());
    } else if (program.isPresent()) {
      return ForeignInput.read(engine, program.get(), input, options, needs, progress);
    }
    String format =
        options.format.isEmpty()
            ? format(first, start)
            : Names.resolve(
                options.format, List.of("csv", "tsv", "parquet", "orc", "json"), "format");
    return format.endsWith("sv")
        ? DelimitedInput.read(engine, input, options, needs, progress)
        : ColumnarInput.read(engine, format, input, options, needs, ordered, progress);
  }

  /** A table that Spark has opened, with the reading flags applied. */
  public static Dataset<Row> flagged(
      Dataset<Row> rows, ReadOptions options, Needs needs, Progress progress) {
    Roles roles = Roles.of(needs, options, List.of(rows.columns()), List.of());
    return Retyping.of(
        rows, false, new Typing(roles, options, new Numbers('.', true), progress), List.of());
  }

  private static String format(DataFile file, String start) {
    if (file.name().matches("(?is).*\\.(rds|rda|rdata)")) {
      throw InputException.of(
          "%s is an R data file. Save the table with write.csv or haven's write_dta.", file.name());
    }
    FOREIGN.forEach(
        (signature, advice) -> {
          if (Pattern.compile(signature).matcher(start).lookingAt()) {
            throw InputException.of("%s is %s.", file.name(), advice);
          }
        });
    return start.matches("(?s)PAR1(?![\\w ]*[,;|\t\r\n]).*")
        ? "parquet"
        : start.matches("(?s)ORC.*[\0-\10].*")
            ? "orc"
            : start.matches("(?s)(\u00ef\u00bb\u00bf)?[\\s\\[]*\\{\\s*\".*") ? "json" : "csv";
  }
}
