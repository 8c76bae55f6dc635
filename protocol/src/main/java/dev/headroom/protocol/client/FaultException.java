package dev.headroom.protocol.client;

import dev.headroom.protocol.sbe.FaultCode;
import java.net.ProtocolException;

/** The controller turned a request or a connection down, and the client has given up; the message says what to do. */
public final class FaultException extends ProtocolException {
    private static final long serialVersionUID = 1L;

    private final int code;

    FaultException(int code, String message) {
        super(message);
        this.code = code;
    }

    /** The fault's code, as {@code docs/protocol.md} lists them. */
    public int code() {
        return code;
    }

    /** Whether another connection has resynced this owner, so that this client must stop. */
    public boolean isFenced() {
        return code == FaultCode.FENCED.value();
    }

    /**
     * Whether a cluster had no majority until the time-out. The request may or may not take effect; repeating it is
     * safe.
     */
    public boolean isNoMajority() {
        return code == FaultCode.NO_MAJORITY.value();
    }
}
