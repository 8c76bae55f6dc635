package dev.headroom.cli.console;

import dev.headroom.harness.verify.Offer;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.Descriptor;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.UserText;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The calls that a command names for one link: its classes, and any descriptors, each under the words it was given in. */
public final class Offers {
    private static final int MOST_DESCRIPTORS = 64;
    private static final Pattern COUNT = Pattern.compile("\\h*(\\S.*?)\\h*=\\h*(\\d{1,9})\\h*");

    private final List<Offer> offers;
    private final List<String> classNames;
    private final Map<Integer, Integer> counts = new TreeMap<>();

    public Offers(List<Offer> classes) {
        offers = new ArrayList<>(classes);
        classNames = classes.stream().map(Offer::name).toList();
    }

    public List<Offer> all() {
        return offers;
    }

    /** Reads CLASS=N,... where a class may be a descriptor, perhaps in brackets. */
    public Offers count(String option, String text) {
        for (String part : text.isBlank() ? new String[0] : text.split(",", -1)) {
            Matcher named = COUNT.matcher(part);
            // What is left of a descriptor that has no count ends in a bare key.
            if (!named.matches()
                    || (named.group(1).matches("(.*\\h)?(pcr|scr|mbs|mcr|[rbpM])")
                            && !classNames.contains(named.group(1)))
                    || counts.put(
                                    place(option, named.group(1)),
                                    Arguments.within(option, Integer.parseInt(named.group(2)), 0, Limits.MAX_CALLS))
                            != null) {
                throw new BadInputException(option
                        + " needs each class or descriptor once with its calls, as in \"voice=300,(pcr=2000 scr=500 mbs=20)=5\", got "
                        + UserText.quote(part));
            }
        }
        return this;
    }

    /** The place of a class, or of a descriptor, which is added if it is new. */
    public int place(String option, String text) {
        if (classNames.contains(text)) {
            return classNames.indexOf(text);
        }
        if (!text.contains("=")) {
            throw new BadInputException(option + ": the link carries no class " + UserText.quote(text) + "; "
                    + UserText.suggest(text, classNames));
        }
        Offer offer = descriptor(option, text);
        if (offers.stream().noneMatch(known -> known.name().equals(offer.name()))) {
            offers.add(offer);
        }
        if (offers.size() > classNames.size() + MOST_DESCRIPTORS) {
            throw new BadInputException(
                    option + " takes at most " + MOST_DESCRIPTORS + " different descriptors; name fewer");
        }
        return offers.stream().map(Offer::name).toList().indexOf(offer.name());
    }

    public static Offer descriptor(String option, String text) {
        Descriptor descriptor;
        try {
            descriptor = DescriptorText.parse(
                    List.of(text.replaceAll("[()]", " ").strip().split("\\h+")));
        } catch (BadInputException e) {
            throw new BadInputException(option + ": " + e.getMessage());
        }
        if (!descriptor.isValid() || descriptor.isBestEffort()) {
            throw new BadInputException(
                    option + ": " + UserText.quote(text)
                            + " is no descriptor that reserves capacity; give every rate and burst above 0, and no rate above the peak, as in \"pcr=2000 scr=500 mbs=20\"");
        }
        return new Offer(DescriptorText.format(descriptor), descriptor);
    }

    /** The calls of each offer so far. */
    public int[] mix() {
        return IntStream.range(0, offers.size())
                .map(place -> counts.getOrDefault(place, 0))
                .toArray();
    }

    /** The same by name, without those that have none. */
    public Map<String, Integer> named() {
        Map<String, Integer> named = new LinkedHashMap<>();
        counts.forEach((place, calls) -> named.put(offers.get(place).name(), calls));
        named.values().removeIf(calls -> calls == 0);
        return named;
    }
}
