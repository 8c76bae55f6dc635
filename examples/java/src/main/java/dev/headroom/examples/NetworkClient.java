package dev.headroom.examples;

import dev.headroom.protocol.client.Decision;
import dev.headroom.protocol.client.HeadroomClient;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;

/** Admits a call over the network, and releases it. The arguments are the port, a link and a class. */
public final class NetworkClient {
    private NetworkClient() {}

    public static void main(String[] arguments) throws IOException {
        InetSocketAddress address = new InetSocketAddress("127.0.0.1", Integer.parseInt(arguments[0]));
        try (HeadroomClient client = HeadroomClient.connect(address, "java-example")) {
            Decision decision = client.admit(1, List.of(arguments[1]), arguments[2]);
            System.out.println("call 1: " + decision.outcome().label());
            if (decision.admitted()) {
                System.out.println("call 1: " + client.release(1).outcome().label());
            }
        }
    }
}
