package dev.headroom.protocol.client;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headroom.protocol.CallId;
import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Descriptor;
import dev.headroom.protocol.Directory;
import dev.headroom.protocol.Outcome;
import dev.headroom.protocol.client.ClusterStatus.Member;
import dev.headroom.protocol.client.ClusterStatus.Role;
import dev.headroom.protocol.sbe.AckNoticesEncoder;
import dev.headroom.protocol.sbe.AdmitEncoder;
import dev.headroom.protocol.sbe.AnswerDecoder;
import dev.headroom.protocol.sbe.AskEncoder;
import dev.headroom.protocol.sbe.BeginResyncEncoder;
import dev.headroom.protocol.sbe.CallPageDecoder;
import dev.headroom.protocol.sbe.ConfirmEncoder;
import dev.headroom.protocol.sbe.DeclareEncoder;
import dev.headroom.protocol.sbe.DrainEncoder;
import dev.headroom.protocol.sbe.EndResyncEncoder;
import dev.headroom.protocol.sbe.FaultCode;
import dev.headroom.protocol.sbe.FaultDecoder;
import dev.headroom.protocol.sbe.GetCallsEncoder;
import dev.headroom.protocol.sbe.GetClusterEncoder;
import dev.headroom.protocol.sbe.GetLinkEncoder;
import dev.headroom.protocol.sbe.GetNamesEncoder;
import dev.headroom.protocol.sbe.GetNoticesEncoder;
import dev.headroom.protocol.sbe.GetStatusEncoder;
import dev.headroom.protocol.sbe.HelloEncoder;
import dev.headroom.protocol.sbe.LinkStateDecoder;
import dev.headroom.protocol.sbe.MessageHeaderDecoder;
import dev.headroom.protocol.sbe.MessageHeaderEncoder;
import dev.headroom.protocol.sbe.ModifyEncoder;
import dev.headroom.protocol.sbe.NameKind;
import dev.headroom.protocol.sbe.NoticesDecoder;
import dev.headroom.protocol.sbe.OpenRingsEncoder;
import dev.headroom.protocol.sbe.ReleaseCallsEncoder;
import dev.headroom.protocol.sbe.ReleaseEncoder;
import dev.headroom.protocol.sbe.ReleaseOtherEncoder;
import dev.headroom.protocol.sbe.ReleasedDecoder;
import dev.headroom.protocol.sbe.ReloadEncoder;
import dev.headroom.protocol.sbe.RenewAllEncoder;
import dev.headroom.protocol.sbe.RenewEncoder;
import dev.headroom.protocol.sbe.ReportLoadEncoder;
import dev.headroom.protocol.sbe.RingsDecoder;
import dev.headroom.protocol.sbe.SetCapacityEncoder;
import dev.headroom.protocol.sbe.StatusDecoder;
import dev.headroom.protocol.sbe.TermsEncoder;
import dev.headroom.protocol.sbe.WelcomeDecoder;
import dev.headroom.protocol.wire.Frames;
import dev.headroom.protocol.wire.PathCodec;
import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import org.agrona.concurrent.UnsafeBuffer;
import org.agrona.sbe.MessageDecoderFlyweight;
import org.agrona.sbe.MessageEncoderFlyweight;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Holds the clients' side of the codecs to the sample messages. The controller's tests hold its side. */
class WireSamplesTest {
    private static final Directory NAMES = new Directory(List.of("east", "west", "spur"), List.of("small", "large"));

    private final UnsafeBuffer buffer = new UnsafeBuffer(new byte[Frames.MAX_BYTES]);
    private final List<String> written = new ArrayList<>();

    private static List<String> samples(int version, String marks) throws IOException {
        return Files.readAllLines(Path.of("samples/wire-format-" + version + ".txt")).stream()
                .filter(line -> line.matches("[" + marks + "] .*"))
                .map(line -> line.substring(1).replace(" ", ""))
                .toList();
    }

    private <T extends MessageEncoderFlyweight> T begin(T message) {
        new MessageHeaderEncoder()
                .wrap(buffer, Frames.HEADER_OFFSET)
                .blockLength(message.sbeBlockLength())
                .templateId(message.sbeTemplateId())
                .schemaId(message.sbeSchemaId())
                .version(message.sbeSchemaVersion());
        message.wrap(buffer, Frames.BODY_OFFSET);
        buffer.putLong(Frames.BODY_OFFSET, written.size() + 1, ByteOrder.LITTLE_ENDIAN);
        return message;
    }

    private void write(MessageEncoderFlyweight message, CallPath... path) {
        int end = Frames.BODY_OFFSET + message.encodedLength();
        if (path.length > 0) {
            new PathCodec().writeTerms(path[0].terms(), buffer, end - TermsEncoder.ENCODED_LENGTH);
            end = new PathCodec().write(path[0], buffer, end);
        }
        written.add(HexFormat.of().formatHex(buffer.byteArray(), 0, Frames.seal(buffer, 0, end - Frames.BODY_OFFSET)));
    }

    private static Descriptor bucket() {
        return new Descriptor().tokenBucket(125_000, 1696, 250_000).maxPacketBytes(1500);
    }

    private static CallPath signalled(String link, Descriptor descriptor) {
        return CallSpec.of(List.of(link), descriptor).path(NAMES);
    }

    private static <T extends MessageDecoderFlyweight> T reply(int version, int requestId, T message)
            throws IOException {
        return decode(samples(version, "<~").get(requestId - 1), message);
    }

    private static <T extends MessageDecoderFlyweight> T decode(String hex, T message) {
        UnsafeBuffer frame = new UnsafeBuffer(HexFormat.of().parseHex(hex));
        MessageHeaderDecoder header = new MessageHeaderDecoder().wrap(frame, Frames.HEADER_OFFSET);
        assertThat(header.templateId()).isEqualTo(message.sbeTemplateId());
        message.wrap(frame, Frames.BODY_OFFSET, header.blockLength(), header.version());
        return message;
    }

    @Test
    void everyRequestIsWrittenAsInTheSamples() throws IOException {
        write(begin(new HelloEncoder()).version(2).session(0).epoch(0).owner("a"));
        write(begin(new GetNamesEncoder()).first(0).kind(NameKind.CLASS));
        write(begin(new AdmitEncoder()).callId(7).holdMillis(0), NAMES.path(List.of("west", "west"), "large"));
        write(begin(new AskEncoder()), NAMES.path(List.of("west"), "large"));
        write(begin(new GetLinkEncoder()).link(1));
        write(begin(new GetCallsEncoder()).cursor(0).owner(Frames.OWN).link(Frames.ANY));
        write(begin(new ReleaseEncoder()).callId(7));
        write(begin(new AskEncoder()), signalled("east", new Descriptor().vbr(true, 256, 512, 16)));
        write(begin(new AdmitEncoder()).callId(8).holdMillis(65_536), NAMES.path(List.of("east"), "small"));
        write(begin(new ConfirmEncoder()).callId(8));
        write(begin(new ModifyEncoder()).callId(8), NAMES.path(List.of("east"), "large"));
        write(begin(new BeginResyncEncoder()));
        write(begin(new DeclareEncoder()).callId(9), NAMES.path(List.of("spur"), "small"));
        write(begin(new EndResyncEncoder()).cursor(0));
        write(begin(new DrainEncoder()).link(2).draining((short) 1));
        write(begin(new ReleaseOtherEncoder()).callId(5).owner(0));
        write(begin(new ReleaseCallsEncoder()).cursor(0).owner(Frames.ANY).link(2));
        write(
                begin(new AskEncoder()),
                signalled(
                        "west",
                        new Descriptor()
                                .vbr(false, 10_000, 2000, 200)
                                .cdvtNanos(250_000)
                                .clr(1e-7)
                                .maxDelayMicros(20_000)));
        write(
                begin(new AdmitEncoder()).callId(0x8877665544332211L).holdMillis(0),
                signalled(
                        "west",
                        new Descriptor()
                                .set(Descriptor.Category.UBR, 1000, 0, 0)
                                .cdvtNanos(250_000)));
        write(begin(new GetCallsEncoder()).cursor(0).owner(Frames.ANY).link(1));
        write(begin(new GetStatusEncoder()));
        write(begin(new ReloadEncoder()).file("/none"));
        write(begin(new AdmitEncoder()).callId(10).holdMillis(0), signalled("east", bucket()));
        write(begin(new GetCallsEncoder()).cursor(0).owner(Frames.OWN).link(0));
        writeThoseWithTermsNoticesAndRates();
        writeThoseWithTexts();

        assertThat(written).isEqualTo(samples(2, ">"));
    }

    private void writeThoseWithTermsNoticesAndRates() {
        write(begin(new ReleaseEncoder()).callId(0x8877665544332211L));
        CallPath leased = NAMES.path(List.of("west", "west"), "large");
        leased.terms().priority(5, 4).leaseMillis(60_000);
        write(begin(new AdmitEncoder()).callId(11).holdMillis(0), leased);
        write(begin(new GetCallsEncoder()).cursor(0).owner(Frames.OWN).link(1));
        write(begin(new RenewEncoder()).callId(11));
        write(begin(new RenewAllEncoder()));
        CallPath urgent = NAMES.path(List.of("west"), "large");
        urgent.terms().priority(2, 5);
        write(begin(new AskEncoder()), urgent);
        urgent.terms().priority(1, 0);
        write(begin(new AskEncoder()), urgent);
        write(begin(new AdmitEncoder()).callId(12).holdMillis(0), urgent);
        write(begin(new GetNoticesEncoder()).after(0).subscribe((short) 1));
        write(begin(new AckNoticesEncoder()).upTo(1));
        write(begin(new SetCapacityEncoder()).bps(20_000_000).link(1));
        write(begin(new SetCapacityEncoder()).bps(10_000_000).link(1));
        write(begin(new ReportLoadEncoder()).bps(6_000_000).link(1));
        write(begin(new AskEncoder()), NAMES.path(List.of("west", "west"), "large"));
        write(begin(new GetCallsEncoder()).cursor(0).owner(Frames.OWN).link(1));
        write(begin(new AdmitEncoder()).callId(13).holdMillis(1), NAMES.path(List.of("east"), "small"));
    }

    private void writeThoseWithTexts() {
        AdmitEncoder admit = begin(new AdmitEncoder()).callId(0).holdMillis(65_536);
        askForNothing(admit.terms());
        admit.hopsCount(1).next().hop().link(0).trafficClass(0);
        admit.descriptorCount(0);
        write(admit.callText("a@b"));
        write(begin(new ConfirmEncoder()).callId(0).callText("a@b"));
        ModifyEncoder modify = begin(new ModifyEncoder()).callId(0);
        askForNothing(modify.terms());
        modify.hopsCount(1).next().hop().link(0).trafficClass(1);
        modify.descriptorCount(0);
        write(modify.callText("a@b"));
        write(begin(new RenewEncoder()).callId(0).callText("a@b"));
        write(begin(new ReleaseEncoder()).callId(0x7508d8b5018ea640L));
        write(begin(new ReleaseEncoder()).callId(0).callText("a@b"));
        write(begin(new ReleaseEncoder()).callId(0).callText("12"));
        write(begin(new BeginResyncEncoder()));
        DeclareEncoder declare = begin(new DeclareEncoder()).callId(0);
        askForNothing(declare.terms());
        declare.hopsCount(1).next().hop().link(2).trafficClass(0);
        declare.descriptorCount(0);
        write(declare.callText("é@b"));
        write(begin(new GetCallsEncoder()).cursor(0).owner(Frames.OWN).link(2));
        write(begin(new ReleaseOtherEncoder()).callId(0).owner(0).callText("é@b"));
    }

    private static void askForNothing(TermsEncoder terms) {
        terms.setupPriority((short) 255).holdingPriority((short) 255).leaseMillis(0);
    }

    @Test
    void sharedMemoryIsSetUpAsInTheSamples() throws IOException {
        write(begin(new OpenRingsEncoder()));
        RingsDecoder rings = decode(samples(2, "{").get(0), new RingsDecoder());

        assertThat(written).isEqualTo(samples(2, "}"));
        assertThat(rings.ringBytes()).isEqualTo(65_536);
        assertThat(rings.file()).isEqualTo("rings");
    }

    @Test
    void aClusterIsAskedForAndReadAsInTheSamples() throws IOException {
        write(begin(new GetClusterEncoder()));
        List<String> replies = samples(2, "(");

        assertThat(written).isEqualTo(samples(2, ")"));
        assertThat(decode(replies.get(2), new FaultDecoder()).code()).isEqualTo(FaultCode.NO_MAJORITY);
        try (ScriptedController peer = new ScriptedController(2);
                HeadroomClient client = HeadroomClient.connect(peer.endpoint())) {
            peer.forge(GetClusterEncoder.TEMPLATE_ID, HexFormat.of().parseHex(replies.get(0)));
            assertThat(client.cluster()).isEmpty();
            peer.forge(GetClusterEncoder.TEMPLATE_ID, HexFormat.of().parseHex(replies.get(1)));
            assertThat(client.cluster())
                    .contains(new ClusterStatus(
                            1,
                            OptionalInt.of(0),
                            List.of(
                                    new Member(Role.LEADER, 0),
                                    new Member(Role.FOLLOWER, 96),
                                    new Member(Role.UNREACHABLE, 65_536))));
        }
    }

    @Test
    void codecsGeneratedFromTheSchemaFindM() throws IOException {
        CallPageDecoder.CallsDecoder call =
                reply(2, 24, new CallPageDecoder()).calls().next();
        call.hops().forEach(CallPageDecoder.CallsDecoder.HopsDecoder::hop);

        assertThat(call.descriptor().next().maxPacketBytes()).isEqualTo(1500);
    }

    @Test
    void codecsGeneratedFromTheSchemaFindTheTextsOfACallAndANotice() throws IOException {
        List<String> replies = samples(2, "<");
        CallPageDecoder.CallsDecoder call = decode(replies.get(replies.size() - 3), new CallPageDecoder())
                .calls()
                .next();
        call.hops().forEach(CallPageDecoder.CallsDecoder.HopsDecoder::hop);
        call.descriptor();
        NoticesDecoder.EntriesDecoder notice = decode(replies.get(replies.size() - 1), new NoticesDecoder())
                .entries()
                .next();

        assertThat(List.of(new CallId(call.callId(), call.callText()), new CallId(notice.callId(), notice.callText())))
                .containsOnly(CallId.of("é@b"));
    }

    @Test
    void everyFieldOfALinksStateIsReadFromItsPlace() throws IOException {
        assertThat(LinkStatus.of(reply(2, 37, new LinkStateDecoder()), NAMES))
                .extracting(
                        LinkStatus::capacityBps,
                        LinkStatus::configuredBps,
                        LinkStatus::measuredBps,
                        LinkStatus::backgroundBps,
                        LinkStatus::displacedCalls,
                        LinkStatus::overbooked,
                        LinkStatus::enforced,
                        LinkStatus::wouldRefuse)
                .containsExactly(9_000_000L, 10_000_000L, 6_000_000L, 2_000_000L, 3, true, false, 5L);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void repliesAreReadAsTheSamplesDescribeThem(int version) throws IOException {
        assertThat(CallRequest.outcome(reply(version, 4, new AnswerDecoder()))).isEqualTo(Outcome.NO_CELL_RATE);
        assertThat(LinkStatus.of(reply(version, 5, new LinkStateDecoder()), NAMES))
                .isEqualTo(new LinkStatus(
                        2,
                        0,
                        false,
                        false,
                        10_000_000,
                        8_000_000,
                        Map.of("small", new LinkStatus.ClassStatus(0, 2), "large", new LinkStatus.ClassStatus(2, 0))));
        assertThat(reply(version, 12, new WelcomeDecoder()).epoch()).isEqualTo(2);
        assertThat(reply(version, 14, new ReleasedDecoder()).calls()).isEqualTo(1);
        assertThat(ControllerStatus.of(reply(version, 21, new StatusDecoder())))
                .isEqualTo(new ControllerStatus("0123456789abcdef", "/t", 1, 100, false, 21, 70_000, 3));
        assertThat(reply(version, 22, new FaultDecoder()).message()).isEqualTo("no such file");
    }
}
