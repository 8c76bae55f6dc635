package dev.headroom.cli.console;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.CallId;
import dev.headroom.protocol.UserText;
import java.math.BigInteger;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Call ids as commands read and print them: a number, a text with an @ as SIP's mostly have, or any text as a JSON string. */
public final class IdText {
    private static final Pattern WORD = Pattern.compile("\"(?:[^\"\\\\]++|\\\\.)*+\"(?!\\H)|\\H++");
    private static final Pattern LIKE_A_NUMBER = Pattern.compile("[-+]?[\\d.,]*+");
    private static final Pattern BARE = Pattern.compile("(?![\"#@-])(?=.*@)[^\\p{C}\\p{Z}]++");
    private static final Pattern INVISIBLE = Pattern.compile("[\\p{C}\\p{Z}&&[^ ]]");

    private IdText() {}

    /** A line's words. A text in double quotes is one. */
    public static List<String> words(String line) {
        return WORD.matcher(line.strip()).results().map(MatchResult::group).toList();
    }

    /** Any other word is an error, so that a mistyped number does not become a text. */
    public static CallId parse(String word) {
        return word.startsWith("\"") || word.contains("@") ? parseLeniently(word) : number(word);
    }

    /** Also takes a bare text that does not look like a number. */
    public static CallId parseLeniently(String word) {
        if (!word.startsWith("\"")) {
            return LIKE_A_NUMBER.matcher(word).matches() ? number(word) : CallId.of(word);
        }
        try {
            return CallId.of(Json.MAPPER
                    .readerFor(String.class)
                    .with(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
                    .<String>readValue(word));
        } catch (JsonProcessingException e) {
            throw new BadInputException(
                    "a call's text in double quotes is written as in JSON, got " + UserText.quote(word));
        }
    }

    /** As {@link #parse} reads it, and with nothing that could steer a terminal. */
    public static String format(CallId id) {
        if (id.text().isEmpty() || BARE.matcher(id.text()).matches()) {
            return id.toString();
        }
        return INVISIBLE
                .matcher(Json.text(id.text()))
                .replaceAll(hidden -> hidden.group()
                        .chars()
                        .mapToObj(unit -> "\\\\u" + HexFormat.of().toHexDigits((char) unit))
                        .collect(Collectors.joining()));
    }

    public static Object json(CallId id) {
        return id.text().isEmpty() ? new BigInteger(id.toString()) : id.text();
    }

    private static CallId number(String word) {
        try {
            return CallId.of(Long.parseUnsignedLong(word));
        } catch (NumberFormatException e) {
            throw new BadInputException(
                    "a call id is a whole number from 0 to 18446744073709551615, a text with an @, or any text in double quotes, got "
                            + UserText.quote(word));
        }
    }
}
