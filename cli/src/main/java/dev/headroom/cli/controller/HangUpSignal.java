package dev.headroom.cli.controller;

import java.lang.reflect.Proxy;

/** Catches SIGHUP, which would else end the process. The JDK's only way is one that the compiler warns of, so this goes by reflection. */
final class HangUpSignal {
    private HangUpSignal() {}

    /** Each signal runs the action on a new thread. Returns false if this Java cannot catch it, or ignores it, as under nohup. */
    static boolean handle(Runnable action) {
        try {
            Class<?> signal = Class.forName("sun.misc.Signal");
            Class<?> handler = Class.forName("sun.misc.SignalHandler");
            Object proxy = Proxy.newProxyInstance(
                    HangUpSignal.class.getClassLoader(), new Class<?>[] {handler}, (self, method, arguments) -> {
                        action.run();
                        return null;
                    });
            Object before = signal.getMethod("handle", signal, handler)
                    .invoke(null, signal.getConstructor(String.class).newInstance("HUP"), proxy);
            return !handler.getField("SIG_IGN").get(null).equals(before);
        } catch (ReflectiveOperationException e) {
            return false;
        }
    }
}
