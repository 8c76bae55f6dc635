package dev.headroom.cli.controller;

import java.lang.reflect.Proxy;

/** Catches SIGHUP, which would else end the process. The JDK's only way is one that the compiler warns of, so this goes by reflection. */
final class HangUpSignal {
    private HangUpSignal() {}

    /** Each signal runs the action on a new thread. */
    static void handle(Runnable action) {
        try {
            Class<?> signal = Class.forName("sun.misc.Signal");
            Class<?> handler = Class.forName("sun.misc.SignalHandler");
            Object proxy = Proxy.newProxyInstance(
                    HangUpSignal.class.getClassLoader(), new Class<?>[] {handler}, (self, method, arguments) -> {
                        action.run();
                        return null;
                    });
            signal.getMethod("handle", signal, handler)
                    .invoke(null, signal.getConstructor(String.class).newInstance("HUP"), proxy);
        } catch (ReflectiveOperationException e) {
            System.err.println(
                    "headroom: this Java cannot catch SIGHUP, so it will stop the controller; reload with ctl");
        }
    }
}
