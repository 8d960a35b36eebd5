package dev.qrp.app;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.lang.syntax.ArchRuleDefinition;
import dev.qrp.app.testing.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** The rules of docs/architecture.md, whose tables give the layers. */
class ArchitectureTest {
  /** The service, and the values that its requests take and give. */
  private static final String OF_THE_SERVICE =
      "service|questions|source|storage|options|common|ml.results";

  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(location -> !location.contains("/test-classes/"))
          .importPackages("dev.qrp");

  /**
   * Only a package of the application has a third column: the library's internal packages that it
   * may use.
   */
  private static Map<String, String> layers() throws IOException {
    Map<String, String> layers = new LinkedHashMap<>();
    for (String line : Files.readAllLines(Run.ROOT.resolve("docs/architecture.md"))) {
      if (line.matches("\\| `[a-z.]+`.*")) {
        String[] cells = line.split("\\|", -1);
        names(cells[1]).forEach(name -> layers.put(name, cells[3]));
      }
    }
    return layers;
  }

  private static List<String> names(String cell) {
    return Pattern.compile("`([a-z.]+)`")
        .matcher(cell)
        .results()
        .map(name -> "dev.qrp." + name.group(1))
        .toList();
  }

  /** The results keep their public names in ml, and are a layer below the service. */
  private static String layer(JavaClass type) {
    JavaClass outer = type.getEnclosingClass().orElse(type);
    boolean isResult =
        outer.isRecord()
            || outer.isEnum()
            || Set.of("Result", "Estimate", "PartiallyLinear").contains(outer.getSimpleName());
    return type.getPackageName()
        + (type.getPackageName().equals("dev.qrp.ml") && isResult ? ".results" : "");
  }

  /** The project's other packages that each one uses. */
  private static Map<String, Set<String>> uses() {
    Map<String, Set<String>> uses = new TreeMap<>();
    for (JavaClass type : CLASSES) {
      type.getDirectDependenciesFromSelf().stream()
          .map(each -> layer(each.getTargetClass().getBaseComponentType()))
          .filter(name -> name.startsWith("dev.qrp") && !name.equals(layer(type)))
          .forEach(uses.computeIfAbsent(layer(type), name -> new TreeSet<>())::add);
    }
    return uses;
  }

  @Test
  void aPackageUsesOnlyThoseAboveIt() throws IOException {
    List<String> order = List.copyOf(layers().keySet());
    assertThat(uses().keySet()).containsExactlyInAnyOrderElementsOf(order);
    uses()
        .forEach(
            (name, used) ->
                assertThat(used).as(name).isSubsetOf(order.subList(0, order.indexOf(name))));
  }

  @Test
  void theApplicationUsesJustTheInternalPackagesThatAreListed() throws IOException {
    Map<String, String> layers = layers();
    Map<String, Set<String>> listed = new TreeMap<>();
    Map<String, Set<String>> found = new TreeMap<>();
    uses()
        .forEach(
            (name, used) -> {
              if (name.startsWith("dev.qrp.app")) {
                listed.put(name, new TreeSet<>(names(layers.get(name))));
                used.removeIf(other -> other.matches("dev\\.qrp\\.(app.*|" + OF_THE_SERVICE + ")"));
                found.put(name, used);
              }
            });
    assertThat(found).isNotEmpty().isEqualTo(listed);
  }

  @Test
  void theCommandLineAndTheBridgeUseTheServiceAlone() {
    for (String client : List.of("dev.qrp.app.cli", "dev.qrp.app.bridge")) {
      assertThat(uses().get(client))
          .as(client)
          .contains("dev.qrp.service")
          .allMatch(
              name -> name.matches("dev\\.qrp\\.(app\\.(?!pyspark).*|" + OF_THE_SERVICE + ")"));
    }
  }

  @Test
  void onlyTheStagesKnowSparkMl() {
    ArchRuleDefinition.noClasses()
        .that()
        .resideOutsideOfPackages("dev.qrp.ml", "dev.qrp.app.pyspark")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "org.apache.spark.ml", "org.apache.spark.ml.param..", "org.apache.spark.ml.util..")
        .check(CLASSES);
  }

  @Test
  void onlyTheOuterLayersKnowSpark() {
    ArchRuleDefinition.noClasses()
        .that()
        .resideOutsideOfPackages(
            "dev.qrp.storage",
            "dev.qrp.spark",
            "dev.qrp.source",
            "dev.qrp.service",
            "dev.qrp.questions",
            "dev.qrp.ml",
            "dev.qrp.app..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.apache.spark..", "org.apache.hadoop..")
        .check(CLASSES);
  }

  @Test
  void breezeStaysBehindOneClass() {
    ArchRuleDefinition.noClasses()
        .that()
        .doNotHaveSimpleName("Factorisations")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("breeze..")
        .check(CLASSES);
  }
}
