package dev.qrp.app.study;

import dev.qrp.numeric.Hashing;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.commons.math3.stat.descriptive.rank.Median;

/**
 * Real responses, with their ties and clusters, whose arms are drawn at random and so have no
 * effect.
 *
 * @param columns y, s for the segments, and any of z, a second response, and "cluster"
 */
record EffectCase(String name, boolean aside, String file, String columns) {
  static final List<EffectCase> ALL =
      List.of(
          new EffectCase(
              "nmes: visits and income", false, "studies/nmes", "y=visits z=income s=chronic"),
          new EffectCase(
              "star: scores, by school",
              false,
              "studies/star",
              "y=readk z=mathk s=experiencek cluster=schoolidk"),
          new EffectCase("pension: assets", false, "populations/pension", "y=net_tfa s=fsize"),
          new EffectCase(
              "nlswork: wages and tenure, by woman",
              false,
              "studies/nlswork",
              "y=ln_wage z=tenure s=grade cluster=idcode"),
          new EffectCase(
              "oregon: visits and prescriptions, by household",
              true,
              "studies/oregon",
              "y=doc_num_mod_12m z=rx_num_mod_12m s=person_id cluster=household_id"),
          new EffectCase("census1990: log wages", true, "populations/census1990", "y=logwk s=educ"),
          new EffectCase(
              "bike_hourly: two kinds of rentals, by day",
              true,
              "studies/bike_hourly",
              "y=casual z=registered s=hr cluster=dteday"),
          new EffectCase("jtpa: earnings", true, "studies/jtpa", "y s=age"),
          new EffectCase(
              "wagepan: wages and hours, by man",
              true,
              "studies/wagepan",
              "y=lwage z=hours s=year cluster=nr"));

  /** The segments are those below and above the median of s. */
  Map<String, double[]> read(Path shared) {
    Map<String, double[]> read = new TreeMap<>();
    PlaceboCase.read(shared.resolve(file + ".csv.gz"), columns)
        .forEach((column, cells) -> read.put(column, cells.values()));
    double median = new Median().evaluate(read.get("s"));
    read.put("s", Arrays.stream(read.get("s")).map(value -> value > median ? 1 : 0).toArray());
    return read;
  }

  /** A uniform number for each cluster, or else for each row. */
  static double[] draws(Map<String, double[]> rows, long salt) {
    return BiasCase.column(
        rows.get("y").length,
        i ->
            Hashing.uniform(rows.containsKey("cluster") ? (long) rows.get("cluster")[i] : i, salt));
  }

  static Map<String, double[]> inArms(Map<String, double[]> rows, int arms, long seed) {
    Map<String, double[]> assigned = new TreeMap<>(rows);
    assigned.put(
        "arm",
        Arrays.stream(draws(rows, Hashing.mix(seed, 1)))
            .map(draw -> Math.floor(arms * draw))
            .toArray());
    // The spread of a rounded response follows from a row's cells, so new names make it a new draw.
    assigned.computeIfPresent(
        "cluster",
        (name, clusters) -> Arrays.stream(clusters).map(cluster -> cluster + 1e9 * seed).toArray());
    return assigned;
  }
}
