package dev.headroom.controller.engine;

import java.nio.charset.StandardCharsets;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The texts of the calls in a table, by their places. Most controllers never see one, so room is made with the first. */
public final class CallTexts {
    static final byte[] NONE = {};

    private final int capacity;

    /** In UTF-8, since a string may take two bytes for each. */
    private byte[] @Nullable [] texts = new byte[0][];

    private int count;
    private long bytes;

    public CallTexts(int capacity) {
        this.capacity = capacity;
    }

    /** Empty for a call that has none. */
    public String get(int place) {
        return decode(utf8(place));
    }

    /** How many bytes it has. */
    public int length(int place) {
        return utf8(place).length;
    }

    /** In place of what was there; an empty one only removes that. */
    public void set(int place, String text) {
        if (count > 0 || !text.isEmpty()) {
            texts = texts.length == 0 ? new byte[capacity][] : texts;
            byte[] next = text.isEmpty() ? NONE : text.getBytes(StandardCharsets.UTF_8);
            int before = length(place);
            count += Integer.signum(next.length) - Integer.signum(before);
            bytes += next.length - before;
            texts[place] = next;
        }
    }

    public int count() {
        return count;
    }

    /** Of them all. */
    public long bytes() {
        return bytes;
    }

    byte[] utf8(int place) {
        return count == 0 ? NONE : Objects.requireNonNullElse(texts[place], NONE);
    }

    static String decode(byte[] text) {
        return text.length == 0 ? "" : new String(text, StandardCharsets.UTF_8);
    }
}
