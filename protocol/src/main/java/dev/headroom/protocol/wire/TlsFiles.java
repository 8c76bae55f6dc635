package dev.headroom.protocol.wire;

import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.UserText;
import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.JdkSslContext;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslProvider;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.net.ssl.SSLContext;

/** One end's certificate and its unencrypted PKCS #8 key, and the certificates that it trusts; all in PEM. */
public record TlsFiles(Path certificate, Path key, Path trusted) {
    private static final int MAX_BYTES = 4 << 20;

    private interface Recipe {
        SslContextBuilder with(InputStream certificate, InputStream key);
    }

    /** It demands a certificate from every client. */
    public SslContext serverContext() {
        return build(
                (chain, secret) -> SslContextBuilder.forServer(chain, secret).clientAuth(ClientAuth.REQUIRE));
    }

    public SSLContext clientContext() {
        return ((JdkSslContext)
                        build((chain, secret) -> SslContextBuilder.forClient().keyManager(chain, secret)))
                .context();
    }

    private SslContext build(Recipe recipe) {
        try {
            return recipe.with(read(certificate), read(key))
                    .trustManager(read(trusted))
                    .sslProvider(SslProvider.JDK)
                    .build();
        } catch (IllegalArgumentException | IOException e) {
            throw new BadInputException(UserText.plain("cannot set up TLS from " + certificate + ", " + key + " and "
                            + trusted + " (" + e.getMessage())
                    + "); give PEM files, with the key unencrypted and in PKCS #8");
        }
    }

    private static InputStream read(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            return new ByteArrayInputStream(in.readNBytes(MAX_BYTES));
        } catch (IOException e) {
            throw BadInputException.cannot("read it for TLS", file, e);
        }
    }
}
