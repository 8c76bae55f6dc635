package dev.headroom.controller.transport.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headroom.controller.TestCertificates;
import dev.headroom.controller.log.OperatorLog;
import dev.headroom.controller.transport.tcp.ServerCredentials;
import dev.headroom.protocol.wire.TlsFiles;
import java.io.BufferedReader;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.agrona.CloseHelper;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class HttpServerTest {
    private static final String GET = "GET /a HTTP/1.1\r\nHost: localhost\r\n\r\n";
    private static final String POST = "POST /a HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n";
    private static final Duration AMPLE = Duration.ofSeconds(60);

    private final OperatorLog log = new OperatorLog(line -> {});
    private final Semaphore gate = new Semaphore(0);
    private final List<Socket> sockets = new ArrayList<>();
    private volatile ServerCredentials credentials;
    private HttpServer server;

    /** It answers with what it was asked. */
    private final Site site = new Site() {
        @Override
        public Response answer(Request request) {
            switch (request.path()) {
                case "/wait" -> gate.acquireUninterruptibly();
                case "/fail" -> throw new IllegalStateException("a secret");
                case "/large" -> {
                    return new Response(200, "text/plain", new byte[HttpServer.LARGE_BODIES_BYTES]);
                }
                default -> {}
            }
            String body = new BufferedReader(new InputStreamReader(request.body(), UTF_8))
                    .lines()
                    .collect(Collectors.joining());
            return refusal(200, "<" + request.path() + " " + body + " " + request.certifiedName() + ">");
        }

        @Override
        public Response refusal(int status, String message) {
            return new Response(status, "text/plain", message.getBytes(UTF_8));
        }
    };

    @AfterEach
    void stop() {
        CloseHelper.closeAll(sockets);
        CloseHelper.closeAll(server, log);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            200 | GET /a HTTP/1.1~Host: 127.0.0.1:80
            200 | GET /a HTTP/1.1~Host: [::1]:80~Origin: http://[::1]:80~Sec-Fetch-Site: same-origin
            200 | GET /a HTTP/1.0
            200 | GET / HTTP/1.1~Host: LOCALHOST~Sec-Fetch-Site: cross-site
            200 | POST /a HTTP/1.1~Host: localhost~Content-Type: Application/JSON ; charset=utf-8
            200 | GET http://localhost:80/a HTTP/1.1~Host: localhost:80
            403 | GET http://page.example/a HTTP/1.1~Host: localhost
            400 | GET /a?b=é HTTP/1.1~Host: localhost
            403 | GET /a HTTP/1.1~Host: localhost~Sec-Fetch-Site: same-site
            403 | GET / HTTP/1.1~Host: page.example
            403 | GET /a HTTP/1.1~Host: 127.0.0.1.example
            403 | GET /a HTTP/1.1~Host: localhost:80@page.example
            403 | GET /a HTTP/1.1~Host: 192.0.2.1
            403 | GET /a HTTP/1.1~Host: localhost:80~Origin: http://localhost:81
            403 | POST /a HTTP/1.1~Host: localhost~Content-Type: application/json~Origin: null
            403 | OPTIONS /a HTTP/1.1~Host: localhost~Origin: https://page.example
            415 | POST /a HTTP/1.1~Host: localhost
            415 | POST /a HTTP/1.1~Host: localhost~Content-Type: text/plain; application/json
            400 | GET /a HTTP/1.1
            400 | GET /a HTTP/1.1~Host: localhost~Host: page.example
            400 | GET /a?b=%zz HTTP/1.1~Host: localhost
            400 | POST /a HTTP/1.1~Host: localhost~Content-Length: -1
            400 | INVITE sip:a@b SIP
            413 | POST /a HTTP/1.1~Host: localhost~Content-Type: application/json~Content-Length: 99999999999
            500 | GET /fail HTTP/1.1~Host: localhost
            """)
    void onlyASoundRequestThatNoForeignPageCouldSendIsAnswered(int status, String head) throws IOException {
        start(4, AMPLE);

        assertThat(exchange(head.replace("~", "\r\n") + "\r\n\r\n"))
                .startsWith("HTTP/1.1 " + status)
                .doesNotContain("secret", "access-control");
    }

    @Test
    void pipelinedRequestsAreAnsweredInOrderAlsoAfterTheClientHasShutItsSide() throws IOException {
        start(4, AMPLE);
        String chunked = POST + "Transfer-Encoding: chunked\r\n\r\n1\r\nx\r\n2\r\nyz\r\n0\r\n\r\n";
        String many = IntStream.range(0, 500)
                .mapToObj(number -> GET.replace("/a", "/" + number))
                .collect(Collectors.joining());

        assertThat(exchange(chunked + "HEAD /hidden HTTP/1.0\r\nConnection: keep-alive\r\n\r\n" + many))
                .contains("</a xyz null>", "connection: keep-alive")
                .doesNotContain("hidden")
                .containsSubsequence(IntStream.range(0, 500)
                        .mapToObj(number -> "</" + number + " ")
                        .toList());
    }

    @Test
    void aBodyPastTheLimitIsRefusedWhileItStillComes() throws IOException {
        start(4, AMPLE);
        String fits = "x".repeat(Site.USUAL_BODY_BYTES);

        assertThat(exchange(POST + "Expect: 100-continue\r\nContent-Length: " + fits.length() + "\r\n\r\n" + fits))
                .startsWith("HTTP/1.1 100")
                .contains(fits);
        assertThat(exchange(POST + "Transfer-Encoding: chunked\r\n\r\n" + ("4000\r\n" + fits + "\r\n").repeat(500)))
                .startsWith("HTTP/1.1 413");
    }

    @Test
    void aRequestThatWaitsHoldsUpNoOtherAndAConnectionPastTheLimitIsTurnedAway() throws IOException {
        start(2, AMPLE);
        Socket waiting = send(GET.replace("/a", "/wait"));

        assertThat(statusLine(send(GET))).contains("200");
        // The body is more than the sockets hold, so it is still being sent after the refusal.
        assertThat(exchange(POST + "\r\n" + "x".repeat(16 << 20))).startsWith("HTTP/1.1 503");
        gate.release();
        assertThat(statusLine(waiting)).contains("200");
    }

    @Test
    void clientsThatStallOrTrickleAreDropped() throws IOException {
        start(8, Duration.ofMillis(200));
        Socket silent = send("");
        Socket halfBody = send(POST + "Content-Length: 5\r\n\r\nab");
        Socket idle = send(GET);
        Socket trickling = send(GET + "GET /");

        assertThatThrownBy(() -> trickle(trickling)).isInstanceOf(IOException.class);
        assertThat(silent.getInputStream()).isEmpty();
        assertThat(halfBody.getInputStream()).asString(UTF_8).doesNotContain("200");
        assertThat(idle.getInputStream()).asString(UTF_8).doesNotContain("HTTP/1.1 5");
    }

    @Test
    void aClientThatIsTurnedAwayAndDoesNotCloseIsDropped() throws IOException {
        start(0, Duration.ofMillis(200));
        Socket staying = send("");

        assertThat(statusLine(staying)).contains("503");
        assertThatThrownBy(() -> trickle(staying)).isInstanceOf(IOException.class);
    }

    @Test
    void clientsThatDoNotReadCostOthersOnlyTheLargeRepliesToTheirGets() throws Exception {
        start(8, AMPLE);
        String large = GET.replace("/a", "/large");
        Socket deaf = send(large.repeat(50));
        assertThat(statusLine(deaf)).contains("200");
        assertThat(statusLine(send(large))).contains("200");

        assertThat(exchange(large)).startsWith("HTTP/1.1 503");
        assertThat(exchange(GET)).startsWith("HTTP/1.1 200");
        assertThat(exchange(POST.replace("/a ", "/large ") + "\r\n")).startsWith("HTTP/1.1 200");
        deaf.close();
        while (exchange(large).startsWith("HTTP/1.1 503")) {
            Thread.sleep(10);
        }
    }

    @Test
    void withTlsAClientNeedsACertificateThatIsStillTrusted(@TempDir Path folder) throws IOException {
        TestCertificates authority = TestCertificates.authority(folder, "ca");
        TlsFiles own = authority.issue("controller.example");
        TlsFiles proxy = authority.issue("proxy");
        TlsFiles foreign = TestCertificates.authority(folder, "other").issue("stranger");
        credentials = ServerCredentials.read(own, null);
        start(8, AMPLE);
        Socket kept = overTls(
                proxy, GET.replace("localhost", "Controller.example:1\r\nOrigin: https://controller.example:1"));

        assertThat(readUpTo(kept, '>')).startsWith("HTTP/1.1 200").endsWith("</a  proxy>");
        assertThat(statusLine(overTls(proxy, GET.replace("localhost", "page.example"))))
                .contains("403");
        assertThatThrownBy(() ->
                        statusLine(overTls(new TlsFiles(foreign.certificate(), foreign.key(), own.trusted()), GET)))
                .isInstanceOf(IOException.class);
        assertThat(exchange(GET)).doesNotContain("HTTP");
        credentials = ServerCredentials.read(own, authority.revoke(proxy));
        kept.getOutputStream().write(GET.getBytes(UTF_8));
        assertThat(kept.getInputStream())
                .asString(UTF_8)
                .startsWith("HTTP/1.1 403")
                .contains("no longer trusted");
    }

    private void start(int connections, Duration patience) throws IOException {
        InetSocketAddress address = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
        server = new HttpServer(
                "a test", new HttpAccess(address, connections, patience, () -> credentials, true), site, log);
    }

    private Socket overTls(TlsFiles client, String request) throws IOException {
        return write(
                client.clientContext()
                        .getSocketFactory()
                        .createSocket("127.0.0.1", server.address().getPort()),
                request);
    }

    private Socket send(String request) throws IOException {
        return write(new Socket(server.address().getAddress(), server.address().getPort()), request);
    }

    private Socket write(Socket socket, String request) throws IOException {
        sockets.add(socket);
        socket.getOutputStream().write(request.getBytes(UTF_8));
        return socket;
    }

    private String exchange(String request) throws IOException {
        try (Socket socket = send(request)) {
            socket.shutdownOutput();
            return new String(socket.getInputStream().readAllBytes(), UTF_8);
        }
    }

    private static void trickle(Socket socket) throws IOException {
        for (int letter = 0; letter < 3000; letter++) {
            socket.getOutputStream().write('a');
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(20));
        }
    }

    private static String statusLine(Socket socket) throws IOException {
        return readUpTo(socket, '\n');
    }

    private static String readUpTo(Socket socket, char end) throws IOException {
        DataInputStream in = new DataInputStream(socket.getInputStream());
        StringBuilder text = new StringBuilder();
        do {
            text.append((char) in.readByte());
        } while (text.charAt(text.length() - 1) != end);
        return text.toString();
    }
}
