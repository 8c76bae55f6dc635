package dev.headroom.controller.engine;

import java.nio.charset.StandardCharsets;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The texts of the calls in a table, by their places. Most controllers never see one, so room is made with the first. */
public final class CallTexts {
    private final int capacity;
    private @Nullable String[] texts = new String[0];
    private int count;
    private long bytes;

    public CallTexts(int capacity) {
        this.capacity = capacity;
    }

    /** Empty for a call that has none. */
    public String get(int place) {
        return count == 0 ? "" : Objects.requireNonNullElse(texts[place], "");
    }

    /** In place of what was there; an empty one only removes that. */
    public void set(int place, String text) {
        if (count > 0 || !text.isEmpty()) {
            texts = texts.length == 0 ? new String[capacity] : texts;
            tally(get(place), -1);
            tally(text, 1);
            texts[place] = text;
        }
    }

    public int count() {
        return count;
    }

    /** Of them all, in UTF-8. */
    public long bytes() {
        return bytes;
    }

    private void tally(String text, int change) {
        if (!text.isEmpty()) {
            count += change;
            bytes += (long) change * text.getBytes(StandardCharsets.UTF_8).length;
        }
    }
}
