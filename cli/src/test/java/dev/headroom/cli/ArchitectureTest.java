package dev.headroom.cli;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArchitectureTest {
    private static final JavaClasses PRODUCT = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.headroom");

    @ParameterizedTest
    @CsvSource({
        "protocol, org.agrona.. org.apache.commons.text.. io.netty.. javax.net..",
        "precompute, dev.headroom.protocol.. org.apache.commons.math3.. org.apache.commons.csv.. org.snakeyaml..",
        "controller, dev.headroom.protocol.. org.agrona.. io.netty.. net.openhft.. io.prometheus.. com.sun.management.. org.slf4j.. javax..",
        "cli, dev.headroom.. picocli.. com.fasterxml.. me.tongfei.. javax.net.. org.apache.commons.csv..",
        "controller.engine, dev.headroom.protocol dev.headroom.protocol.table org.agrona..",
        "harness.queue, java..",
        "harness.sources, dev.headroom.precompute.traffic dev.headroom.protocol",
        "harness.rare, dev.headroom.harness.sources dev.headroom.harness.queue dev.headroom.precompute.traffic dev.headroom.precompute.input.config",
        "harness.simulation, dev.headroom.harness.sources dev.headroom.harness.queue dev.headroom.harness.rare dev.headroom.precompute.traffic"
                + " dev.headroom.precompute.input.config org.agrona..",
        "harness.estimate, dev.headroom.harness.simulation dev.headroom.harness.queue dev.headroom.harness.rare dev.headroom.precompute"
                + " dev.headroom.precompute.traffic dev.headroom.precompute.input.config org.agrona.. org.apache.commons.math3..",
        "precompute.traffic, dev.headroom.protocol org.apache.commons.math3.."
    })
    void eachPartUsesOnlyWhatItMay(String part, String allowed) {
        String own = "dev.headroom." + part + "..";
        classes()
                .that()
                .resideInAPackage(own)
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage((allowed + " " + own + " java.. org.jspecify..").split(" "))
                .check(PRODUCT);
    }

    @Test
    void theEngineHasNoInputOutputClockOrLock() {
        noClasses()
                .that()
                .resideInAPackage("..controller.engine..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("java.io..", "java.nio..", "java.net..", "java.time..", "java.util.concurrent..")
                .orShould()
                .callMethod(System.class, "nanoTime")
                .orShould()
                .callMethod(System.class, "currentTimeMillis")
                .check(PRODUCT);
    }

    @Test
    void theModulesHaveNoCycle() {
        slices().matching("dev.headroom.(*)..").should().beFreeOfCycles().check(PRODUCT);
    }
}
