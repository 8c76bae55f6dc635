package dev.headroom.precompute.input.text;

import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.UserText;
import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;

/**
 * Reads a user's text file, gzipped or not. It may be UTF-8 or UTF-16, with a byte-order mark or without, and bytes that
 * are not UTF-8 are taken as Windows-1252.
 */
public final class TextFile {
    public static final int MAX_LINE_CHARS = 4096;

    /** Receives a line and its number, counted from 1. */
    public interface LineHandler {
        void onLine(String line, int number);
    }

    private static final int BYTE_ORDER_MARK = 0xFEFF;

    private TextFile() {}

    /** The file's bytes, unpacked if it is gzipped or alone in a zip. The stream supports marks. */
    public static InputStream bytes(Path file) throws IOException {
        return Archives.open(file);
    }

    /** Opens the file, after any byte-order mark. Reading fails once a line has more than {@code maxLineChars}. */
    public static BufferedReader open(Path file, int maxLineChars) throws IOException {
        return open(bytes(file), maxLineChars);
    }

    public static BufferedReader open(InputStream source, int maxLineChars) throws IOException {
        InputStream bytes = new BufferedInputStream(source);
        try {
            int start = peek(bytes);
            boolean big = start == BYTE_ORDER_MARK || (start > 0 && start <= Byte.MAX_VALUE);
            boolean little = start == Character.reverseBytes((char) BYTE_ORDER_MARK)
                    || (start > 0 && start % (1 << Byte.SIZE) == 0);
            Reader decoded = big || little
                    ? new InputStreamReader(bytes, big ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE)
                    : new LenientUtf8(bytes);
            BufferedReader text = new BufferedReader(new ShortLines(decoded, maxLineChars));
            text.mark(1);
            if (text.read() != BYTE_ORDER_MARK) {
                text.reset();
            }
            return text;
        } catch (IOException e) {
            bytes.close();
            throw e;
        }
    }

    public static void forEachLine(Path file, LineHandler handler) throws IOException {
        try (BufferedReader text = open(file, MAX_LINE_CHARS)) {
            int number = 0;
            for (String line = text.readLine(); line != null; line = text.readLine()) {
                handler.onLine(line, ++number);
            }
        }
    }

    /** An error at a line of a file. */
    public static BadInputException error(Path file, long line, String message) {
        return new BadInputException(UserText.plain(file.toString()) + ":" + line + ": " + message);
    }

    /** The first two bytes as one number, negative if there are fewer. */
    private static int peek(InputStream bytes) throws IOException {
        bytes.mark(2);
        int start = bytes.read() << Byte.SIZE | bytes.read();
        bytes.reset();
        return start;
    }

    private static final class ShortLines extends Reader {
        private final Reader source;
        private final int maxLineChars;
        private int lineChars;

        ShortLines(Reader source, int maxLineChars) {
            this.source = source;
            this.maxLineChars = maxLineChars;
        }

        @Override
        public int read(char[] into, int offset, int length) throws IOException {
            int count = source.read(into, offset, length);
            for (int at = offset; at < offset + count; at++) {
                lineChars = into[at] == '\n' || into[at] == '\r' ? 0 : lineChars + 1;
                if (lineChars > maxLineChars) {
                    throw new IOException("a line is longer than the limit of " + maxLineChars + " characters");
                }
            }
            return count;
        }

        @Override
        public void close() throws IOException {
            source.close();
        }
    }
}
