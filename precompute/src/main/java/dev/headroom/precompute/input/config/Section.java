package dev.headroom.precompute.input.config;

import dev.headroom.protocol.Limits;
import dev.headroom.protocol.UserText;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** A mapping in the configuration: fixed keys, in any letter case, or names that the user chose. */
record Section(Setting parent, List<Setting> entries) {
    /** Refuses keys outside this list, and repeated ones. */
    void allowOnly(List<String> keys) {
        for (Setting entry : entries) {
            if (!keys.contains(entry.key().toLowerCase(Locale.ROOT))) {
                throw entry.error("unknown key " + UserText.quote(entry.key()) + " in " + parent.key() + "; "
                        + UserText.suggest(entry.key(), keys));
            }
        }
        refuseRepeats(key -> key.toLowerCase(Locale.ROOT));
    }

    Optional<Setting> find(String key) {
        return entries.stream()
                .filter(entry -> entry.key().equalsIgnoreCase(key))
                .findFirst();
    }

    /** A key that must be there; {@code example} shows how to add it. */
    Setting get(String key, String example) {
        return find(key)
                .orElseThrow(
                        () -> parent.error(parent.key() + " lacks \"" + key + "\"; add it, as in \"" + example + "\""));
    }

    /** A limit on calls; without the key, that of the largest call table. */
    int mostCalls(String key) {
        return find(key).map(most -> most.wholeNumber(0, Limits.MAX_CALLS)).orElse(Limits.MAX_CALLS);
    }

    /** The entries of a mapping whose keys are names. */
    List<Setting> named(int most) {
        if (entries.isEmpty() || entries.size() > most) {
            throw parent.error(parent.key() + " needs 1 to " + most + " entries, got " + entries.size());
        }
        for (Setting entry : entries) {
            if (!Limits.isName(entry.key())) {
                throw entry.error(UserText.quote(entry.key()) + " cannot be a name; " + Limits.NAME_RULE);
            }
        }
        refuseRepeats(key -> key);
        return entries;
    }

    private void refuseRepeats(UnaryOperator<String> identity) {
        Map<String, Setting> seen = new HashMap<>();
        for (Setting entry : entries) {
            Setting first = seen.put(identity.apply(entry.key()), entry);
            if (first != null) {
                throw entry.error(UserText.quote(entry.key()) + " is already given on line " + first.line()
                        + "; remove or rename one");
            }
        }
    }
}
