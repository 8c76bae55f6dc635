package dev.headroom.precompute.input.capture;

/**
 * The captured start of a packet, from one of its headers on. Numbers are in network order, and −1 past what was captured.
 *
 * @param wireBytes what the packet had from here on, captured or not
 */
record Octets(byte[] bytes, int start, int end, int wireBytes) {
    boolean has(int count) {
        return count <= end - start;
    }

    Octets after(int count) {
        return new Octets(bytes, start + count, end, wireBytes - count);
    }

    int octet(int at) {
        return (int) number(at, 1);
    }

    int word(int at) {
        return (int) number(at, 2);
    }

    long number(int at, int count) {
        if (!has(at + count)) {
            return -1;
        }
        long value = 0;
        for (int next = start + at; next < start + at + count; next++) {
            value = value << Byte.SIZE | Byte.toUnsignedInt(bytes[next]);
        }
        return value;
    }
}
