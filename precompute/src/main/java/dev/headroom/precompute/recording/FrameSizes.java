package dev.headroom.precompute.recording;

import dev.headroom.precompute.text.TextFile;
import dev.headroom.precompute.text.Units;
import dev.headroom.protocol.UserText;
import java.io.IOException;
import java.nio.file.Path;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;

/**
 * Reads the sizes in a frame-size trace, in file order. It knows two layouts: one size a line, and the public video
 * traces, whose fourth column is the size after a frame number, a time and a frame type. Any other needs its column
 * named.
 */
public final class FrameSizes {
    public static final int MAX_FRAMES = 10_000_000;

    /** Asks for the column to be told from the layout. */
    public static final int ANY_COLUMN = 0;

    private static final int VIDEO_SIZE_COLUMN = 4;
    private static final double MAX_SIZE = 1e12;
    private static final Pattern SEPARATOR = Pattern.compile("\\h*[,;]\\h*|\\h+");
    private static final Pattern FRAME_TYPE = Pattern.compile("[A-Za-z]{1,3}");

    private final Path file;
    private final DoubleStream.Builder sizes = DoubleStream.builder();
    private int column;
    private int fieldCount;
    private int frames;

    private FrameSizes(Path file, int column) {
        this.file = file;
        this.column = column;
    }

    /** {@code column} counts from 1. Blank lines, and lines that start with "#", are not frames. */
    public static double[] read(Path file, int column) throws IOException {
        FrameSizes reader = new FrameSizes(file, column);
        TextFile.forEachLine(file, reader::line);
        return reader.sizes.build().toArray();
    }

    private void line(String line, int number) {
        String row = line.strip();
        if (row.isEmpty() || row.startsWith("#")) {
            return;
        }
        String[] fields = SEPARATOR.split(row, -1);
        if (frames == 0) {
            fieldCount = fields.length;
            column = column == ANY_COLUMN ? sizeColumn(fields, number) : column;
        }
        if (fields.length != fieldCount || column > fields.length) {
            throw TextFile.error(
                    file,
                    number,
                    "expected " + Math.max(column, fieldCount) + " columns, got " + UserText.quote(row)
                            + "; correct the row, or start it with #");
        }
        double size = Units.number(fields[column - 1]).orElse(-1);
        if (size < 0 || size > MAX_SIZE) {
            throw TextFile.error(
                    file,
                    number,
                    "a frame size is a number from 0 to 1e12, got " + UserText.quote(fields[column - 1])
                            + "; correct the row, or start it with #");
        }
        if (++frames > MAX_FRAMES) {
            throw TextFile.error(file, number, "a trace has at most " + MAX_FRAMES + " frames; use a part of it");
        }
        sizes.add(size);
    }

    private int sizeColumn(String[] fields, int number) {
        if (fields.length == 1) {
            return 1;
        }
        if (fields.length >= VIDEO_SIZE_COLUMN
                && (FRAME_TYPE.matcher(fields[1]).matches()
                        || FRAME_TYPE.matcher(fields[2]).matches())) {
            return VIDEO_SIZE_COLUMN;
        }
        throw TextFile.error(
                file,
                number,
                "cannot tell which of " + fields.length + " columns is the frame size in "
                        + UserText.quote(String.join(" ", fields)) + "; give the class \"column: N\", counting from 1");
    }
}
