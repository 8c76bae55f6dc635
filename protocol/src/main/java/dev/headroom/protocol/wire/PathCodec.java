package dev.headroom.protocol.wire;

import dev.headroom.protocol.CallPath;
import dev.headroom.protocol.Descriptor;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.sbe.DescriptorFieldsDecoder;
import dev.headroom.protocol.sbe.DescriptorFieldsEncoder;
import dev.headroom.protocol.sbe.GroupSizeEncodingDecoder;
import dev.headroom.protocol.sbe.GroupSizeEncodingEncoder;
import dev.headroom.protocol.sbe.HopDecoder;
import dev.headroom.protocol.sbe.HopEncoder;
import org.agrona.DirectBuffer;
import org.agrona.MutableDirectBuffer;

/** Writes and reads the path that ends an Admit, an Ask and each entry of a CallPage. */
public final class PathCodec {
    /** What a path takes beside its hops and descriptor. */
    public static final int GROUPS_BYTES = 2 * GroupSizeEncodingEncoder.ENCODED_LENGTH;

    /** The most bytes that a path takes. */
    public static final int MAX_BYTES =
            GROUPS_BYTES + Limits.MAX_PATH_LINKS * HopEncoder.ENCODED_LENGTH + DescriptorFieldsEncoder.ENCODED_LENGTH;

    /** Returned by {@link #read} where the bytes end too soon. */
    public static final int MALFORMED = -1;

    /** Returned by {@link #read} for more than {@link Limits#MAX_PATH_LINKS} hops. */
    public static final int TOO_LONG = -2;

    private static final int GROUP_BYTES = GroupSizeEncodingEncoder.ENCODED_LENGTH;

    private final GroupSizeEncodingEncoder groupOut = new GroupSizeEncodingEncoder();
    private final HopEncoder hopOut = new HopEncoder();
    private final DescriptorFieldsEncoder descriptorOut = new DescriptorFieldsEncoder();
    private final GroupSizeEncodingDecoder groupIn = new GroupSizeEncodingDecoder();
    private final HopDecoder hopIn = new HopDecoder();
    private final DescriptorFieldsDecoder descriptorIn = new DescriptorFieldsDecoder();

    /** Writes the groups hops and descriptor, and returns where they end. */
    public int write(CallPath path, MutableDirectBuffer buffer, int offset) {
        groupOut.wrap(buffer, offset).blockLength(HopEncoder.ENCODED_LENGTH).numInGroup(path.length());
        int at = offset + GROUP_BYTES;
        for (int hop = 0; hop < path.length(); hop++, at += HopEncoder.ENCODED_LENGTH) {
            hopOut.wrap(buffer, at).link(path.link(hop)).trafficClass(path.trafficClass(hop));
        }
        groupOut.wrap(buffer, at)
                .blockLength(DescriptorFieldsEncoder.ENCODED_LENGTH)
                .numInGroup(path.isSignalled() ? 1 : 0);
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
        return at + GROUP_BYTES + DescriptorFieldsEncoder.ENCODED_LENGTH;
    }

    /** Reads those groups from before {@code end}. Returns where they end, or one of the negative codes. */
    public int read(DirectBuffer buffer, int offset, int end, CallPath into) {
        into.clear();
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
        } else if (into.isSignalled()) {
            into.descriptor().set(Descriptor.Category.NONE, 0, 0, 0);
        }
        return pathEnd;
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
