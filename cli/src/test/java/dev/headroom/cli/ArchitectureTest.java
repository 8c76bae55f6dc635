package dev.headroom.cli;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.headroom.protocol.table.TableFile;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ArchitectureTest {
    private static final JavaClasses PRODUCT = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.headroom");

    @ParameterizedTest
    @CsvSource({
        "protocol, org.agrona.. org.apache.commons.text.. io.netty.. javax.net..",
        "precompute, dev.headroom.protocol.. org.apache.commons.math3.. org.apache.commons.csv.. org.snakeyaml.. com.fasterxml.jackson.core..",
        "controller, jdk.net dev.headroom.protocol.. org.agrona.. io.aeron.. io.netty.. net.openhft.. io.prometheus.. com.sun.management..  javax..",
        "cli, dev.headroom.. picocli.. com.fasterxml.. me.tongfei.. javax.net.. org.apache.commons.csv..",
        "controller.engine, dev.headroom.protocol dev.headroom.protocol.table org.agrona..",
        "controller.change, dev.headroom.controller.sbe dev.headroom.protocol dev.headroom.protocol.wire dev.headroom.protocol.sbe org.agrona..",
        "controller.service, dev.headroom.controller.engine dev.headroom.controller.change dev.headroom.protocol.. org.agrona..",
        "controller.journal, dev.headroom.controller.change dev.headroom.controller.log dev.headroom.protocol net.openhft.. org.agrona..",
        "controller.transport, dev.headroom.controller.log dev.headroom.protocol dev.headroom.protocol.wire dev.headroom.protocol.sbe io.netty.. org.agrona.. javax.. jdk.net",
        "controller.metrics, dev.headroom.controller.transport.. dev.headroom.controller.log dev.headroom.controller.service dev.headroom.controller.engine dev.headroom.controller.journal dev.headroom.protocol.. io.netty.. io.prometheus..",
        "controller.cluster, dev.headroom.controller.service dev.headroom.controller.engine dev.headroom.controller.change dev.headroom.controller.log dev.headroom.protocol.. io.aeron.. org.agrona..",
        "controller.log, dev.headroom.protocol",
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

    @ParameterizedTest
    @ValueSource(strings = {"engine", "change", "service"})
    void theStateMachineHasNoSocketFileClockOrThread(String part) {
        noClasses()
                .that()
                .resideInAPackage("..controller." + part + "..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        "java.nio.file..",
                        "java.nio.channels..",
                        "java.net..",
                        "java.time..",
                        "java.util.concurrent..",
                        "java.lang.management..")
                .orShould()
                .dependOnClassesThat()
                .haveNameMatching("java.lang.Thread|java.io.(RandomAccess)?File.*|java.util.(Splittable)?Random")
                .orShould()
                .callMethod(System.class, "nanoTime")
                .orShould()
                .callMethod(System.class, "currentTimeMillis")
                .orShould()
                .callMethod(TableFile.class, "read", Path.class)
                .check(PRODUCT);
    }

    @Test
    void neitherTheModulesNorTheControllersPackagesHaveACycle() {
        slices().matching("dev.headroom.controller.(*)..")
                .should()
                .beFreeOfCycles()
                .check(PRODUCT);
        slices().matching("dev.headroom.(*)..").should().beFreeOfCycles().check(PRODUCT);
    }
}
