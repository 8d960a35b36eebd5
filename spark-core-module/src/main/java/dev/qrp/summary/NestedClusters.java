package dev.qrp.summary;

import dev.qrp.common.Progress;
import dev.qrp.common.Text;
import dev.qrp.common.Warning;
import dev.qrp.data.Field;
import dev.qrp.data.Frame;
import dev.qrp.data.Pass;
import dev.qrp.data.Table;
import dev.qrp.formula.ModelSpec;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * Finds one kind of cluster that lies within the other, as pupils' classes do within their schools.
 * The larger kind then allows for both, and the sum of two variances would count the smaller twice.
 */
public final class NestedClusters {
  /**
   * Of each kind, the clusters whose keys are least. Keys are hashes, so these are a random sample.
   */
  private static final int SAMPLED = 2000;

  private NestedClusters() {}

  public static ModelSpec merged(Table rows, ModelSpec spec, Progress progress) {
    List<String> names = spec.columns(Field.Role.CLUSTER);
    if (names.size() < 2) {
      return spec;
    }
    List<HashMap<Double, Double>> outers =
        rows.run("comparing the clusters", new Pairing(names).<Frame>after(spec::rowsToFit));
    for (int way = 0; way < 2; way++) {
      if (!outers.get(way).containsValue(Double.NaN)) {
        progress.warn(
            Warning.Kind.NESTED_CLUSTERS,
            "each cluster of %s lies within one of %s, so the standard errors are clustered by that"
                + " alone.",
            Text.quote(names.get(way)),
            Text.quote(names.get(1 - way)));
        return spec.without(Field.cluster(names.get(way)));
      }
    }
    return spec;
  }

  /**
   * For each kind, the other cluster in which each of its own lies, or NaN if there are several.
   */
  private record Pairing(List<String> names) implements Pass<Frame, List<HashMap<Double, Double>>> {
    @Override
    public List<HashMap<Double, Double>> over(int partition, Iterator<Frame> frames) {
      List<TreeMap<Double, Double>> found = List.of(new TreeMap<>(), new TreeMap<>());
      frames.forEachRemaining(
          frame -> {
            for (int way = 0; way < 2; way++) {
              double[] own = frame.numbers(Field.cluster(names.get(way)));
              double[] other = frame.numbers(Field.cluster(names.get(1 - way)));
              for (int i = 0; i < own.length; i++) {
                add(found.get(way), own[i], other[i]);
              }
            }
          });
      return found.stream().map(HashMap::new).collect(Collectors.toCollection(ArrayList::new));
    }

    private static void add(TreeMap<Double, Double> found, double own, double other) {
      if (found.size() < SAMPLED || own <= found.lastKey()) {
        found.merge(
            own, other, (first, second) -> first.equals(second) ? first : (Double) Double.NaN);
        if (found.size() > SAMPLED) {
          found.pollLastEntry();
        }
      }
    }

    @Override
    public List<HashMap<Double, Double>> merge(
        List<HashMap<Double, Double>> left, List<HashMap<Double, Double>> right) {
      for (int way = 0; way < 2; way++) {
        TreeMap<Double, Double> both = new TreeMap<>(left.get(way));
        right.get(way).forEach((own, other) -> add(both, own, other));
        left.set(way, new HashMap<>(both));
      }
      return left;
    }
  }
}
