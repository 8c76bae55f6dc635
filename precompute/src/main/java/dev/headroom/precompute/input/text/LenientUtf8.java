package dev.headroom.precompute.input.text;

import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.nio.charset.StandardCharsets;

/** Decodes UTF-8, and each byte that is not part of it as Windows-1252. */
final class LenientUtf8 extends Reader {
    private static final int BUFFER = 8192;
    private static final Charset FALLBACK = Charset.forName("windows-1252");

    private final InputStream source;
    private final CharsetDecoder decoder = StandardCharsets.UTF_8.newDecoder();
    private final ByteBuffer bytes = ByteBuffer.allocate(BUFFER).flip();
    private final CharBuffer chars = CharBuffer.allocate(BUFFER).flip();
    private boolean ended;

    LenientUtf8(InputStream source) {
        this.source = source;
    }

    @Override
    @SuppressWarnings("ByteBufferBackingArray") // The buffer is this class's own.
    public int read(char[] into, int offset, int length) throws IOException {
        while (!chars.hasRemaining()) {
            if (ended) {
                return -1;
            }
            int count = source.read(bytes.compact().array(), bytes.position(), bytes.remaining());
            ended = count < 0;
            bytes.position(bytes.position() + Math.max(0, count)).flip();
            chars.clear();
            for (CoderResult result = decoder.decode(bytes, chars, ended);
                    result.isError();
                    result = decoder.decode(bytes, chars, ended)) {
                chars.put(new String(new byte[] {bytes.get()}, FALLBACK));
            }
            chars.flip();
        }
        int count = Math.min(length, chars.remaining());
        chars.get(into, offset, count);
        return count;
    }

    @Override
    public void close() throws IOException {
        source.close();
    }
}
