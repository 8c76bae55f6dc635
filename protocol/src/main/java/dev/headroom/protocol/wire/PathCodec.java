package dev.headroom.protocol.wire;

import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Descriptor;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.Terms;
import dev.headroom.protocol.sbe.AdmitDecoder;
import dev.headroom.protocol.sbe.AdmitDecoder.DescriptorDecoder;
import dev.headroom.protocol.sbe.DescriptorFieldsDecoder;
import dev.headroom.protocol.sbe.DescriptorFieldsEncoder;
import dev.headroom.protocol.sbe.GroupSizeEncodingDecoder;
import dev.headroom.protocol.sbe.GroupSizeEncodingEncoder;
import dev.headroom.protocol.sbe.HopDecoder;
import dev.headroom.protocol.sbe.HopEncoder;
import dev.headroom.protocol.sbe.TermsDecoder;
import dev.headroom.protocol.sbe.TermsEncoder;
import java.nio.ByteOrder;
import org.agrona.DirectBuffer;
import org.agrona.MutableDirectBuffer;

/** Writes and reads the path that ends an Admit, an Ask, a Modify, a Declare and each entry of a CallPage. */
public final class PathCodec {
    /** What a path takes beside its hops and descriptor. */
    public static final int GROUPS_BYTES = 2 * GroupSizeEncodingEncoder.ENCODED_LENGTH;

    /** What a descriptor takes in the newest version. */
    public static final int DESCRIPTOR_BYTES = DescriptorDecoder.sbeBlockLength();

    /** The first version in which a descriptor has M. */
    public static final int MAX_PACKET_VERSION = DescriptorDecoder.maxPacketBytesSinceVersion();

    /** The first version with terms, notices and capacities. */
    public static final int TERMS_VERSION = AdmitDecoder.termsSinceVersion();

    /** Returned by {@link #read} where the bytes end too soon. */
    public static final int MALFORMED = -1;

    /** Returned by {@link #read} for more than {@link Limits#MAX_PATH_LINKS} hops. */
    public static final int TOO_LONG = -2;

    private static final int GROUP_BYTES = GroupSizeEncodingEncoder.ENCODED_LENGTH;
    private static final int MAX_PACKET_OFFSET = DescriptorDecoder.maxPacketBytesEncodingOffset();

    // Most paths are one hop and no descriptor. Taking those in whole words saves an eighth of a request's time.
    private static final int PLAIN_BYTES = GROUPS_BYTES + HopEncoder.ENCODED_LENGTH;
    private static final int ONE_HOP = 1 << Short.SIZE | HopEncoder.ENCODED_LENGTH;

    private final GroupSizeEncodingEncoder groupOut = new GroupSizeEncodingEncoder();
    private final HopEncoder hopOut = new HopEncoder();
    private final DescriptorFieldsEncoder descriptorOut = new DescriptorFieldsEncoder();
    private final GroupSizeEncodingDecoder groupIn = new GroupSizeEncodingDecoder();
    private final HopDecoder hopIn = new HopDecoder();
    private final TermsEncoder termsOut = new TermsEncoder();
    private final TermsDecoder termsIn = new TermsDecoder();
    private final DescriptorFieldsDecoder descriptorIn = new DescriptorFieldsDecoder();

    /** Writes the terms that end a block in the newest version. */
    public void writeTerms(Terms terms, MutableDirectBuffer buffer, int offset) {
        termsOut.wrap(buffer, offset)
                .setupPriority(onWire(terms.setupPriority()))
                .holdingPriority(onWire(terms.holdingPriority()))
                .leaseMillis(terms.leaseMillis());
    }

    /** Reads the terms at this offset, if the block that ends at {@code blockEnd} has them in this version. */
    public void readTerms(DirectBuffer buffer, int offset, int blockEnd, int version, Terms into) {
        if (version >= TERMS_VERSION && offset + TermsDecoder.ENCODED_LENGTH <= blockEnd) {
            termsIn.wrap(buffer, offset);
            into.priority(termsIn.setupPriority(), termsIn.holdingPriority()).leaseMillis(termsIn.leaseMillis());
        }
    }

    /** Writes the groups hops and descriptor in the newest version, and returns where they end. */
    public int write(CallPath path, MutableDirectBuffer buffer, int offset) {
        return write(path, buffer, offset, Frames.VERSION);
    }

    /** The same, leaving out what this version lacks. */
    public int write(CallPath path, MutableDirectBuffer buffer, int offset, int version) {
        boolean hasMaxPacket = version >= MAX_PACKET_VERSION;
        int descriptorBytes = hasMaxPacket ? DESCRIPTOR_BYTES : DescriptorFieldsEncoder.ENCODED_LENGTH;
        if (path.length() == 1 && !path.isSignalled()) {
            buffer.putLong(
                    offset, ONE_HOP | (long) swapHalves(path.packed(0)) << Integer.SIZE, ByteOrder.LITTLE_ENDIAN);
            buffer.putInt(offset + PLAIN_BYTES - GROUP_BYTES, descriptorBytes, ByteOrder.LITTLE_ENDIAN);
            return offset + PLAIN_BYTES;
        }
        groupOut.wrap(buffer, offset).blockLength(HopEncoder.ENCODED_LENGTH).numInGroup(path.length());
        int at = offset + GROUP_BYTES;
        for (int hop = 0; hop < path.length(); hop++, at += HopEncoder.ENCODED_LENGTH) {
            hopOut.wrap(buffer, at).link(path.link(hop)).trafficClass(path.trafficClass(hop));
        }

        groupOut.wrap(buffer, at).blockLength(descriptorBytes).numInGroup(path.isSignalled() ? 1 : 0);
        if (!path.isSignalled()) {
            return at + GROUP_BYTES;
        }
        Descriptor descriptor = path.descriptor();
        descriptorOut
                .wrap(buffer, at + GROUP_BYTES)
                .peak(descriptor.peak())
                .sustained(descriptor.sustained())
                .burst(descriptor.burst())
                .clr(descriptor.clr())
                .cdvtNanos(descriptor.cdvtNanos())
                .maxDelayMicros(descriptor.maxDelayMicros())
                .category(descriptor.category().code());
        if (hasMaxPacket) {
            buffer.putInt(
                    at + GROUP_BYTES + MAX_PACKET_OFFSET, (int) descriptor.maxPacketBytes(), ByteOrder.LITTLE_ENDIAN);
        }
        return at + GROUP_BYTES + descriptorBytes;
    }

    /** Reads what this version has of those groups, before {@code end}. Returns where they end, or a negative code. */
    public int read(DirectBuffer buffer, int offset, int end, int version, CallPath into) {
        into.clear();
        if (offset + PLAIN_BYTES <= end
                && buffer.getInt(offset, ByteOrder.LITTLE_ENDIAN) == ONE_HOP
                && buffer.getShort(offset + PLAIN_BYTES - Short.BYTES) == 0) {
            if (into.addPacked(swapHalves(buffer.getInt(offset + GROUP_BYTES, ByteOrder.LITTLE_ENDIAN)))
                    .isSignalled()) {
                into.descriptor().set(Descriptor.Category.NONE, 0, 0, 0);
            }
            return offset + PLAIN_BYTES;
        }
        int hopsEnd = groupEnd(buffer, offset, end, HopDecoder.ENCODED_LENGTH);
        if (hopsEnd == MALFORMED || groupIn.numInGroup() > Limits.MAX_PATH_LINKS) {
            return hopsEnd == MALFORMED ? MALFORMED : TOO_LONG;
        }
        for (int at = offset + GROUP_BYTES; at < hopsEnd; at += groupIn.blockLength()) {
            into.add(hopIn.wrap(buffer, at).link(), hopIn.trafficClass());
        }
        int pathEnd = groupEnd(buffer, hopsEnd, end, DescriptorFieldsDecoder.ENCODED_LENGTH);
        if (pathEnd > hopsEnd + GROUP_BYTES) {
            descriptorIn.wrap(buffer, hopsEnd + GROUP_BYTES);
            into.descriptor()
                    .set(
                            Descriptor.Category.ofCode(descriptorIn.category()),
                            descriptorIn.peak(),
                            descriptorIn.sustained(),
                            descriptorIn.burst())
                    .clr(descriptorIn.clr())
                    .cdvtNanos(descriptorIn.cdvtNanos())
                    .maxDelayMicros(descriptorIn.maxDelayMicros());
            if (version >= MAX_PACKET_VERSION && groupIn.blockLength() >= MAX_PACKET_OFFSET + Integer.BYTES) {
                int bytes = buffer.getInt(hopsEnd + GROUP_BYTES + MAX_PACKET_OFFSET, ByteOrder.LITTLE_ENDIAN);
                into.descriptor().maxPacketBytes(Integer.toUnsignedLong(bytes));
            }
        } else if (into.isSignalled()) {
            into.descriptor().set(Descriptor.Category.NONE, 0, 0, 0);
        }
        return pathEnd;
    }

    /** Where those groups end, however many hops they have; or {@link #MALFORMED}. */
    public int skip(DirectBuffer buffer, int offset, int end) {
        int hopsEnd = groupEnd(buffer, offset, end, HopDecoder.ENCODED_LENGTH);
        return hopsEnd == MALFORMED
                ? MALFORMED
                : groupEnd(buffer, hopsEnd, end, DescriptorFieldsDecoder.ENCODED_LENGTH);
    }

    /** A packed hop has its link in the upper half, and the wire has that first. */
    private static int swapHalves(int hop) {
        return Integer.rotateLeft(hop, Short.SIZE);
    }

    /** A priority that no byte holds must not become a valid one. */
    private static short onWire(int priority) {
        return (short) (priority >>> Byte.SIZE == 0 ? priority : Terms.NO_PRIORITY - 1);
    }

    private int groupEnd(DirectBuffer buffer, int offset, int end, int leastEntryBytes) {
        if (offset + GROUP_BYTES > end) {
            return MALFORMED;
        }
        groupIn.wrap(buffer, offset);
        long groupEnd = offset + GROUP_BYTES + (long) groupIn.blockLength() * groupIn.numInGroup();
        boolean whole = groupEnd <= end && (groupIn.numInGroup() == 0 || groupIn.blockLength() >= leastEntryBytes);
        return whole ? (int) groupEnd : MALFORMED;
    }
}
