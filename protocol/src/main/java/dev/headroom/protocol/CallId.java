package dev.headroom.protocol;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.regex.Pattern;

/**
 * What names a call among those of its owner: a number, or a text such as SIP's Call-ID. Make one with {@code of}.
 *
 * @param number for a text, the first 8 bytes of its SHA-256. The controller compares the texts too, so it refuses the second
 *     of two calls that have the same number.
 * @param text empty for a call that has a number
 */
public record CallId(long number, String text) {
    private static final Pattern DECIMAL = Pattern.compile("0|[1-9][0-9]{0,19}");
    private static final String LARGEST = Long.toUnsignedString(-1);

    /** The number is unsigned. */
    public static CallId of(long number) {
        return new CallId(number, "");
    }

    /**
     * A text that is a number below 2^64, with no sign and no leading zero, is that number.
     *
     * @throws BadInputException unless the text is Unicode, with 1 to 255 bytes in UTF-8
     */
    public static CallId of(String text) {
        if (DECIMAL.matcher(text).matches() && (text.length() < LARGEST.length() || text.compareTo(LARGEST) <= 0)) {
            return of(Long.parseUnsignedLong(text));
        }
        try {
            ByteBuffer bytes = StandardCharsets.UTF_8.newEncoder().encode(CharBuffer.wrap(text));
            if (text.isEmpty() || bytes.remaining() > Limits.MAX_CALL_TEXT_BYTES) {
                throw new BadInputException(
                        "a call's text has 1 to " + Limits.MAX_CALL_TEXT_BYTES + " bytes, got " + bytes.remaining()
                                + (text.isEmpty() ? "" : " in " + UserText.quote(text) + "; use a hash of it"));
            }
            MessageDigest hash = MessageDigest.getInstance("SHA-256");
            hash.update(bytes);
            return new CallId(ByteBuffer.wrap(hash.digest()).getLong(), text);
        } catch (CharacterCodingException e) {
            throw new BadInputException(
                    "a call's text must be Unicode, got half a surrogate pair in " + UserText.quote(text));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }

    /** The text, or the number in decimal. */
    @Override
    public String toString() {
        return text.isEmpty() ? Long.toUnsignedString(number) : text;
    }
}
