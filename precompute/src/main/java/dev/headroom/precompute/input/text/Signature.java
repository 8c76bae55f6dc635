package dev.headroom.precompute.input.text;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** A binary format that Headroom knows by its first bytes and does not read, with what to do about it. */
public record Signature(Pattern bytes, String name, String cure) {
    public static final int START_BYTES = 512;

    /** In the regular expression, a character stands for the byte with its code. */
    public Signature(String bytes, String name, String cure) {
        this(Pattern.compile(bytes, Pattern.DOTALL), name, cure);
    }

    /** The stream must support marks, and stays where it was. */
    public static Optional<Signature> find(List<Signature> known, InputStream in) throws IOException {
        String start = new String(start(in, START_BYTES), StandardCharsets.ISO_8859_1);
        return known.stream()
                .filter(each -> each.bytes.matcher(start).lookingAt())
                .findFirst();
    }

    /** Up to this many of the next bytes, which are still to be read. */
    public static byte[] start(InputStream in, int most) throws IOException {
        byte[] start = new byte[most];
        int count = 0;
        in.mark(most);
        try {
            for (int next; count < most && (next = in.read()) >= 0; count++) {
                start[count] = (byte) next;
            }
        } catch (EOFException e) {
            // Packed data that is cut off. Its reader comes to the same place, and says so.
        }
        in.reset();
        return Arrays.copyOf(start, count);
    }

    public String refusal() {
        return "it is " + name + ", which Headroom does not read; " + cure;
    }
}
