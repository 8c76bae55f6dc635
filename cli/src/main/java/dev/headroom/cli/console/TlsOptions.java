package dev.headroom.cli.console;

import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.wire.TlsFiles;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The files of one end of a TLS connection. */
public final class TlsOptions {
    @Option(names = "--tls-cert", paramLabel = "PEM", description = "This end's certificate.")
    private @Nullable Path certificate;

    @Option(names = "--tls-key", paramLabel = "PEM", description = "Its private key, unencrypted, in PKCS #8.")
    private @Nullable Path key;

    @Option(names = "--tls-ca", paramLabel = "PEM", description = "The certificates that vouch for the other end.")
    private @Nullable Path trusted;

    public @Nullable TlsFiles files() {
        if (certificate != null && key != null && trusted != null) {
            return new TlsFiles(certificate, key, trusted);
        }
        if (certificate != null || key != null || trusted != null) {
            throw new BadInputException("TLS needs all of --tls-cert, --tls-key and --tls-ca");
        }
        return null;
    }
}
