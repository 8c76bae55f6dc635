package dev.headroom.precompute.input.capture;

import dev.headroom.precompute.input.text.Signature;
import dev.headroom.protocol.BadInputException;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Tells a capture's format by its first bytes, and streams its packets. Streams must support marks. */
public final class CaptureFile {
    private static final String PCAP = "pcap";
    private static final String PCAPNG = "pcapng";
    private static final String ERF = "ERF";

    /** Holds several of the largest ERF records. */
    private static final int ERF_START_BYTES = 1 << 18;

    private static final String EDITCAP = "convert it with \"editcap -F pcapng FILE out.pcapng\"";
    private static final List<Signature> NOT_READ = List.of(
            new Signature("snoop\0\0\0", "a snoop capture", EDITCAP),
            new Signature("\\xA1\\xB2\\xCD\\x34|\\x34\\xCD\\xB2\\xA1", "a capture in modified pcap", EDITCAP),
            new Signature("(RTSS|GMBU)[\0-\7][\1\2]", "a Microsoft Network Monitor capture", EDITCAP),
            new Signature("TRSNIFF data {4}\\x1A|XCP\0", "a Sniffer or NetXRay capture", EDITCAP),
            new Signature("ObserverPktBuffer", "an Observer capture", EDITCAP),
            new Signature("\\x7Fver", "an OmniPeek capture", EDITCAP),
            new Signature("iptrace [12]\\.0", "an AIX iptrace capture", EDITCAP),
            new Signature("TR\0d\0|\0\0\0\1\0\0\0\0\0\7\\xD0\0", "an HP-UX nettl capture", EDITCAP),
            new Signature("[\1\7]\\x10\\x4C\0", "a LANalyzer capture", EDITCAP),
            new Signature("\5VNF", "a Visual Networks capture", EDITCAP),
            new Signature("\\xAA{4}.\0\0\0", "a 5View capture", EDITCAP),
            new Signature("\0\0\2\0\\x12\5\0\\x10", "a Tektronix K12 capture", EDITCAP),
            new Signature("btsnoop\0", "a btsnoop capture", EDITCAP));

    private CaptureFile() {}

    /** Also true of the formats that {@link #read} only names. The stream stays where it was. */
    public static boolean isOne(InputStream in) throws IOException {
        return Signature.find(NOT_READ, in).isPresent() || format(in).isPresent();
    }

    /**
     * Gives the handler each packet with its flow. A fragment may come later than it stood in the file.
     *
     * @param errors puts a message at the file
     * @return the format's name
     */
    public static String read(
            InputStream in,
            BiConsumer<FlowKey, Packet> handler,
            Consumer<String> warnings,
            Function<String, BadInputException> errors)
            throws IOException {
        Optional<Signature> foreign = Signature.find(NOT_READ, in);
        if (foreign.isPresent()) {
            throw errors.apply(foreign.get().refusal());
        }
        String format = format(in).orElseThrow(() -> errors.apply("it is not a capture in pcap, pcapng or ERF"));
        RecordStream records = new RecordStream(in);
        Dissector packets = new Dissector(handler);
        try {
            switch (format) {
                case PCAP -> PcapReader.read(records, packets);
                case PCAPNG -> new PcapngReader(records, packets, errors).read();
                default -> ErfRecord.readAll(records, packets);
            }
        } catch (EOFException e) {
            warnings.accept("the capture is cut off after packet " + packets.packets() + ", and is read up to there");
        } catch (DamageException e) {
            throw errors.apply("the capture is damaged after packet " + packets.packets() + ", where it has "
                    + e.getMessage() + "; \"editcap FILE out.pcapng\" keeps what can be read");
        }
        packets.finish(warnings);
        return format;
    }

    private static Optional<String> format(InputStream in) throws IOException {
        byte[] start = Signature.start(in, Signature.START_BYTES);
        int magic = start.length < Integer.BYTES ? 0 : ByteBuffer.wrap(start).getInt();
        if (IntStream.of(PcapReader.MICROS_MAGIC, PcapReader.NANOS_MAGIC)
                .anyMatch(known -> magic == known || magic == Integer.reverseBytes(known))) {
            return Optional.of(PCAP);
        }
        if (isText(start)) {
            return Optional.empty();
        }
        if (magic == PcapngReader.SECTION) {
            return Optional.of(PCAPNG);
        }
        byte[] records = Signature.start(in, ERF_START_BYTES);
        return ErfRecord.startsFile(new Octets(records, 0, records.length, records.length))
                ? Optional.of(ERF)
                : Optional.empty();
    }

    /** Line ends and digits are valid ERF types, and pcapng's magic is four line ends. UTF-16 has single zeros. */
    private static boolean isText(byte[] start) {
        return IntStream.range(0, start.length)
                .noneMatch(at -> start[at] == 0
                        ? at > 0 && start[at - 1] == 0
                        : start[at] > 0 && start[at] < ' ' && !Character.isWhitespace(start[at]));
    }
}
