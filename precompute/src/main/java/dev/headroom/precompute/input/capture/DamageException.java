package dev.headroom.precompute.input.capture;

import java.io.IOException;

/** The message is what was found, such as "a length of 4000000000 bytes". */
final class DamageException extends IOException {
    private static final long serialVersionUID = 1L;

    DamageException(String found) {
        super(found);
    }
}
