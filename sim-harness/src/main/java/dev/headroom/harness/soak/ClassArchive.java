package dev.headroom.harness.soak;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The classes that one controller process has loaded, which later ones map into memory to start sooner. */
final class ClassArchive {
    static final String FIRST_COMPILER_ONLY = "-XX:TieredStopAtLevel=1";

    /** With fewer starts, it takes longer to make than it saves. */
    private static final int LEAST_STARTS = 10;

    private final Path file;

    ClassArchive(Path folder) {
        file = folder.resolve("controller.jsa");
    }

    static boolean pays(long starts) {
        // It builds on the JDK's own, which not every JDK has.
        return starts >= LEAST_STARTS && System.getProperty("java.vm.info", "").contains("sharing");
    }

    /** The JVM options of a process that makes the archive when it stops. */
    List<String> saving() {
        return List.of("-XX:ArchiveClassesAtExit=" + file, "-Xlog:disable");
    }

    /** Those of a process that lives for seconds, whether or not the archive was made. */
    List<String> quickStart() {
        return Files.exists(file)
                ? List.of(FIRST_COMPILER_ONLY, "-XX:SharedArchiveFile=" + file)
                : List.of(FIRST_COMPILER_ONLY);
    }
}
