package dev.headroom.controller.service;

import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.UserText;
import dev.headroom.protocol.table.TableFile;
import dev.headroom.protocol.table.Tables;

/**
 * Tables as a service holds them.
 *
 * @param fingerprint what status and the journal call them
 * @param file where they were read from, for people; else empty
 */
public record TableSet(Tables tables, long fingerprint, String file) {
    public static TableSet of(Tables tables) {
        return of(tables, "");
    }

    public static TableSet of(Tables tables, String file) {
        return new TableSet(tables, TableFile.fingerprint(tables), file);
    }

    /** What a reload's asker is told of a failure to read this file. */
    public static String whyNotLoaded(String file, Throwable failure) {
        return failure instanceof BadInputException
                ? String.valueOf(failure.getMessage())
                : "cannot load " + UserText.quote(file) + ": " + UserText.plain(failure.toString());
    }
}
