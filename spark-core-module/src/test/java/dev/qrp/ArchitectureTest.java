package dev.qrp;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.lang.syntax.ArchRuleDefinition;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A package uses only those before it, and only the last two know Spark. */
class ArchitectureTest {
  private static final List<String> LAYERS =
      List.of(
          "common",
          "numeric",
          "data",
          "formula",
          "basis",
          "design",
          "solver",
          "conditioning",
          "model",
          "format",
          "shards",
          "exact",
          "penalties",
          "covariance",
          "estimators",
          "inference",
          "local",
          "spark",
          "ml");
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(location -> !location.contains("/test-classes/"))
          .importPackages("dev.qrp");

  private static String[] packages(List<String> layers) {
    return layers.stream().map(layer -> "dev.qrp." + layer).toArray(String[]::new);
  }

  @Test
  void layersOnlyLookUp() {
    ArchRuleDefinition.classes().should().resideInAnyPackage(packages(LAYERS)).check(CLASSES);
    for (int i = 1; i < LAYERS.size(); i++) {
      ArchRuleDefinition.noClasses()
          .that()
          .resideInAnyPackage(packages(LAYERS.subList(0, i)))
          .should()
          .dependOnClassesThat()
          .resideInAPackage("dev.qrp." + LAYERS.get(i))
          .check(CLASSES);
    }
  }

  @Test
  void onlyTheOuterLayersKnowSpark() {
    ArchRuleDefinition.noClasses()
        .that()
        .resideOutsideOfPackages("dev.qrp.spark", "dev.qrp.ml")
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
