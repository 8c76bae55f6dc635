package dev.headroom.protocol;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** Input that its author can correct. The message names the place, the value and the cure. */
public final class BadInputException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** Takes the whole message, which is shown to the user as it is. */
    public BadInputException(String message) {
        super(message);
    }

    /** For a file that could not be read or written; {@code action} is, say, "read the trace". */
    public static BadInputException cannot(String action, Path file, IOException cause) {
        return new BadInputException(UserText.plain(file.toString()) + ": cannot " + action + ": " + explain(cause));
    }

    private static String explain(IOException cause) {
        if (cause instanceof NoSuchFileException) {
            return "no such file or folder; check the path";
        }
        if (cause instanceof AccessDeniedException) {
            return "permission denied";
        }
        if (cause instanceof FileAlreadyExistsException) {
            return "a file is in the way; choose another path";
        }
        String reason = cause instanceof FileSystemException known ? known.getReason() : cause.getMessage();
        return reason == null || reason.isEmpty()
                ? cause.toString()
                : Character.toLowerCase(reason.charAt(0)) + reason.substring(1);
    }
}
