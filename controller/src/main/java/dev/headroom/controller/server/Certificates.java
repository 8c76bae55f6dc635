package dev.headroom.controller.server;

import java.util.List;
import javax.naming.InvalidNameException;
import javax.naming.ldap.LdapName;
import javax.net.ssl.SSLPeerUnverifiedException;
import javax.net.ssl.SSLSession;

/** Reads an owner's name from a client's certificate. */
final class Certificates {
    private Certificates() {}

    /** Empty unless the subject has exactly one common name. */
    @SuppressWarnings("BanJNDI") // The name is only parsed; nothing is looked up.
    static String commonName(SSLSession session) {
        try {
            List<String> names = new LdapName(session.getPeerPrincipal().getName())
                    .getRdns().stream()
                            .filter(part -> part.getType().equalsIgnoreCase("CN"))
                            .map(part -> part.getValue().toString())
                            .toList();
            return names.size() == 1 ? names.get(0) : "";
        } catch (InvalidNameException | SSLPeerUnverifiedException e) {
            return "";
        }
    }
}
