package dev.headroom.harness.soak;

import dev.headroom.protocol.Directory;
import dev.headroom.protocol.client.Endpoint;
import dev.headroom.protocol.client.PipelinedClient;
import java.io.Closeable;
import java.io.IOException;
import java.net.SocketAddress;
import java.util.ArrayList;
import java.util.List;

/** The connections to one controller process. One thread serves them in turn, and keeps requests in flight on all. */
final class LoadClients implements Closeable {
    /** Many connections get shorter pipelines, so that a controller that has just started soon answers each of them. */
    private static final int REQUESTS_IN_FLIGHT = 2048;

    private static final int LEAST_DEPTH = 4;
    private static final int MOST_DEPTH = 256;

    private final List<CallWindow> windows;
    private final List<PipelinedClient> clients = new ArrayList<>();
    private final List<Directory> firstDirectories = new ArrayList<>();
    private final int depth;

    /** Opens a connection for each window, and sends its first requests. */
    LoadClients(SocketAddress controller, List<CallWindow> windows) throws IOException {
        this.windows = windows;
        depth = Math.max(LEAST_DEPTH, Math.min(MOST_DEPTH, REQUESTS_IN_FLIGHT / windows.size()));
        try {
            for (CallWindow window : windows) {
                clients.add(PipelinedClient.connect(Endpoint.of(controller, window.owner())));
            }
            for (int at = 0; at < clients.size(); at++) {
                firstDirectories.add(clients.get(at).directory());
                send(at);
            }
        } catch (IOException e) {
            close();
            throw e;
        }
    }

    /** Takes at least one answer on each connection, and sends a new request for each answer. */
    void serveEach() throws IOException {
        for (int at = 0; at < clients.size(); at++) {
            clients.get(at).await(windows.get(at));
            send(at);
        }
    }

    /** Throws unless each connection is still the one that was opened, and answers a request that is sent from now on. */
    @SuppressWarnings("ReferenceEquality") // A client reconnects without a word, but then has a new directory.
    void checkUndisturbed() throws IOException {
        for (int at = 0; at < clients.size(); at++) {
            CallWindow window = windows.get(at);
            for (long earlier = window.answers() + depth; window.answers() <= earlier; send(at)) {
                clients.get(at).await(window);
            }
            if (clients.get(at).directory() != firstDirectories.get(at)) {
                throw new IOException(
                        "the controller dropped a client that did nothing wrong (owner " + window.owner() + ")");
            }
        }
    }

    private void send(int connection) throws IOException {
        PipelinedClient client = clients.get(connection);
        while (client.inFlight() < depth) {
            windows.get(connection).next((path, callId) -> client.admit(callId, path), client::release);
        }
        client.flush();
    }

    @Override
    public void close() {
        clients.forEach(PipelinedClient::close);
    }
}
