package dev.qrp.app.io.foreign;

import dev.qrp.app.io.DataFile;
import dev.qrp.app.io.ReadOptions;
import dev.qrp.common.InputException;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The formats of other programs, by their first bytes. */
public enum Program {
  STATA("Stata", "<stata_dta>|[qrs][\1\2]\1\0"),
  EXCEL("Excel", "PK\3\4"),
  SAS("SAS", "\0{12}\u00c2\u00ea\u0081`"),
  SPSS("SPSS", "\\$FL2@"),
  FEATHER("Feather", "ARROW1\0");

  final String title;
  private final String signature;

  Program(String title, String signature) {
    this.title = title;
    this.signature = signature;
  }

  /** The bytes are given as ISO 8859-1. */
  public static Optional<Program> starting(String bytes) {
    return Stream.of(values())
        .filter(program -> Pattern.compile(program.signature).matcher(bytes).lookingAt())
        .findFirst();
  }

  StoredTable open(DataFile.Opening file, ReadOptions options, List<String> wanted)
      throws IOException {
    return switch (this) {
      case STATA -> new StataTable(file);
      case EXCEL -> new WorkbookTable(Workbooks.open(file), options, wanted);
      case SAS -> new SasTable(file);
      case SPSS -> new SpssTable(file.open());
      case FEATHER -> new FeatherTable(file.open());
    };
  }

  /** Each library fails on a damaged file in ways of its own. */
  IOException damage(RuntimeException failure) {
    if (String.valueOf(failure.getMessage()).contains("arrow-compression")) {
      return new IOException(
          "the Arrow of Spark 3.5 cannot unpack its categories. Save it uncompressed, or as"
              + " Parquet",
          failure);
    }
    return new IOException(
        failure instanceof InputException
            ? String.valueOf(failure.getMessage()).replaceFirst("\\.$", "")
            : "it is not a whole file of "
                + title
                + ", or is of a kind that qrp does not know. Save it again",
        failure);
  }
}
