package dev.headroom.precompute.input.config;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headroom.precompute.traffic.Constant;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PastedSpacesTest {
    private static final String YAML = """
            classes:
              talk:
                model: constant
                peak: 64 kbit/s # a comment
            links:
              trunk: {capacity: 1920 kbit/s, buffer: 20 ms, clr: 1e-6}
            """;

    @TempDir
    Path folder;

    private Link trunk(String yaml) throws IOException {
        return Configuration.read(Files.writeString(folder.resolve("switch.yaml"), yaml))
                .links()
                .get("trunk");
    }

    @ParameterizedTest
    @ValueSource(strings = {"\u00A0", "\u202F", "\u2003", "\u2009", "\u3000", " \u200B", "\u2060 ", " \uFEFF"})
    void anySpaceIsASpaceAndOneWithoutWidthIsNothing(String space) throws IOException {
        Link link = trunk(YAML.replace(" ", space));

        assertThat(link.traffic(0)).isEqualTo(new Constant(64_000));
        assertThat(link.capacityBps()).isEqualTo(1_920_000);
    }

    @ParameterizedTest
    @ValueSource(strings = {"film\u00A01.dat", "\"film\u202F1.dat\"", "'映画\u30001.dat'"})
    void aFileKeepsSuchASpaceInsideItsName(String written) {
        assertThat(YamlFile.withPlainSpaces("\u00A0\u00A0file:\u00A0" + written + "\u00A0# a\n"))
                .isEqualTo("  file: " + written + " # a\n");
    }

    @Test
    void aPastedLineEndsInNothingUnseen() throws IOException {
        assertThat(trunk(YAML.replace("\n", "\u00A0\u200E\n")).clr()).isEqualTo(1e-6);
    }
}
