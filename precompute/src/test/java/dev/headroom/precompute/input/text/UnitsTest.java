package dev.headroom.precompute.input.text;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class UnitsTest {
    @ParameterizedTest
    @CsvSource({
        "64 kbit/s,64000",
        "2.048 Mbit/s,2048000",
        "3Mbps,3e6",
        "150 Mb/s,150e6",
        "3 MB/s,24e6",
        "1 Kibit/s,1024",
        "10000 cells/s,4240000",
        "4k cells/s,1696000",
        "1E3 bps,1000",
        "10 MBIT/S,1e7",
        "OC-3,149.76e6",
        "oc3c,149.76e6",
        "STM-4,599.04e6"
    })
    void readsRates(String text, double bitsPerSecond) {
        assertThat(Units.capacity(text)).hasValue(bitsPerSecond);
    }

    @ParameterizedTest
    @CsvSource({
        "24 Mbit,24e6",
        "3 MB,24e6",
        "3 Mb,3e6",
        "1 MiB,8388608",
        "200 cells,84800",
        "1 cell,424",
        "53 bytes,424"
    })
    void readsSizes(String text, double bits) {
        assertThat(Units.bits(text)).hasValue(bits);
    }

    @ParameterizedTest
    @CsvSource({"352 ms,0.352", "8 sec,8", "125us,125e-6", "2 min,120", ".5 S,0.5"})
    void readsTimes(String text, double seconds) {
        assertThat(Units.seconds(text)).hasValue(seconds);
    }

    @ParameterizedTest
    @ValueSource(strings = {"64", "64 kbit", "64 ms", "2,048 Mbit/s", "10 MBPS", "NaN bit/s", "1e99999 bit/s", ""})
    void doesNotGuessARate(String text) {
        assertThat(Units.bitsPerSecond(text)).isEmpty();
    }
}
