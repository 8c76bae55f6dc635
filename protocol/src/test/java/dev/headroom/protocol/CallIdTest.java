package dev.headroom.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CallIdTest {
    /** The digest is that of FIPS 180-2, appendix B.1. */
    @Test
    void aTextsNumberStartsItsSha256() {
        assertThat(CallId.of("abc")).isEqualTo(new CallId(0xba7816bf8f01cfeaL, "abc"));
    }

    @ParameterizedTest
    @CsvSource({
        "0, true",
        "42, true",
        "18446744073709551615, true",
        "18446744073709551616, false",
        "042, false",
        "+42, false",
        "-1, false",
        "'42 ', false",
        "٤٢, false"
    })
    void onlyAPlainDecimalIsANumber(String text, boolean isNumber) {
        assertThat(CallId.of(text).text().isEmpty()).isEqualTo(isNumber);
        assertThat(CallId.of(text)).hasToString(text);
    }
}
