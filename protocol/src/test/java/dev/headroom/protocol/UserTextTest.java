package dev.headroom.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UserTextTest {
    @Test
    void quotedTextCannotForgeALineOrSteerATerminal() {
        assertThat(UserText.quote("a\nb\u001b[2J")).isEqualTo("\"a?b?[2J\"");
    }

    @Test
    void suggestsTheNearestWordOrListsTheChoices() {
        assertThat(UserText.suggest("bufer", List.of("clr", "buffer"))).isEqualTo("did you mean \"buffer\"?");
        assertThat(UserText.suggest("wavelength", List.of("clr", "buffer"))).isEqualTo("choose from clr, buffer");
    }

    @ParameterizedTest
    @CsvSource({"0,0", "0.352,0.352", "1e-9,1e-9", "1.23456e-10,1.235e-10", "1500,1500", "2e10,2e10"})
    void numbersAreShort(double value, String text) {
        assertThat(UserText.number(value)).isEqualTo(text);
    }
}
