package dev.headroom.cli.console;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headroom.protocol.BadInputException;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DescriptorTextTest {
    private static String printed(String text) {
        return DescriptorText.format(DescriptorText.parse(List.of(text.split(" ", -1))));
    }

    @ParameterizedTest
    @CsvSource({
        "M=1500 R=1 B=2000, token-bucket r=1 b=2000 M=1500",
        "r=1 b=2 M=4294967295 clr=1e-9, token-bucket r=1 b=2 M=4294967295 clr=1e-9",
        "r=1 b=2, token-bucket r=1 b=2"
    })
    void whatIsPrintedReadsBackTheSame(String typed, String expected) {
        assertThat(printed(typed)).isEqualTo(expected).isEqualTo(printed(expected));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            r=1 b=2 m=64         | "m=64" is RFC 2210's minimum policed unit
            r=1 b=2 M=1500 m=64  | write a capital M for the largest packet
            r=1 b=2 M=0          | from 1 to 4294967295, got "0"
            r=1 b=2 M=-1         | from 1 to 4294967295, got "-1"
            r=1 b=2 M=4294967296 | from 1 to 4294967295, got "4294967296"
            r=1 b=2 M=1500B      | M needs a whole number without a unit, got "1500B"
            r=1 b=2 M=1 M=2      | "M" is given twice
            pcr=1 M=1500         | cbr has no "M"
            """)
    void aBadLargestPacketIsRefusedInWords(String typed, String message) {
        assertThatThrownBy(() -> printed(typed))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(message);
    }
}
