package dev.headroom.precompute.config;

/** How a link's table is made. */
public sealed interface Method {
    /** The name in the configuration. */
    String label();

    record Auto() implements Method {
        @Override
        public String label() {
            return "auto";
        }
    }

    record P7() implements Method {
        @Override
        public String label() {
            return "p7";
        }
    }

    record Peak() implements Method {
        @Override
        public String label() {
            return "peak";
        }
    }

    /** Each call takes its mean rate, plus {@code margin} times the rest of its peak. */
    record Sustained(double margin) implements Method {
        @Override
        public String label() {
            return "sustained";
        }
    }

    record EquivalentCapacity() implements Method {
        @Override
        public String label() {
            return "equivalent-capacity";
        }
    }
}
