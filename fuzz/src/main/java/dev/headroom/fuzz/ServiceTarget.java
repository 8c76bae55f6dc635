package dev.headroom.fuzz;

/** A client's bytes, to the service. No error is allowed: a bad frame gets a fault. */
public final class ServiceTarget {
    private ServiceTarget() {}

    public static void fuzzerTestOneInput(byte[] input) {
        new Controller(Controller.TABLES).serve(input);
    }
}
