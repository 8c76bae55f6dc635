package dev.headroom.controller.transport.shm;

import dev.headroom.protocol.wire.Rings;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.MappedByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Pattern;
import org.agrona.BufferUtil;
import org.agrona.IoUtil;

/** The file of one client's rings, beside the socket. All of this waits for the file system, so it is not for the decision thread. */
final class RingFile {
    private static final String SUFFIX = ".ring";

    final Path path;
    final Rings rings;
    private final MappedByteBuffer mapped;

    private RingFile(Path path, MappedByteBuffer mapped) {
        this.path = path;
        this.mapped = mapped;
        rings = Rings.create(mapped);
    }

    /** Whoever may use the socket may open it. */
    static RingFile beside(Path socket) throws IOException {
        Path path = pathBeside(socket, ThreadLocalRandom.current().nextLong());
        ByteBuffer zeros = ByteBuffer.allocate(Rings.fileBytes(Rings.RING_BYTES));
        try (FileChannel file = FileChannel.open(
                path,
                Set.of(StandardOpenOption.CREATE_NEW, StandardOpenOption.READ, StandardOpenOption.WRITE),
                PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")))) {
            // Written first, since a store to a page that the disk cannot back is a fault.
            while (zeros.hasRemaining()) {
                file.write(zeros);
            }
            // And again through the mapping, so that no request waits for a page.
            MappedByteBuffer mapped = file.map(FileChannel.MapMode.READ_WRITE, 0, zeros.capacity());
            mapped.put(0, zeros.array());
            RingFile made = new RingFile(path, mapped);
            MappingFaults.throwAny();
            copyAccess(socket, path);
            return made;
        } catch (IOException | InternalError e) {
            Files.deleteIfExists(path);
            throw e instanceof IOException known ? known : new IOException("it was shortened", e);
        }
    }

    static Path pathBeside(Path socket, long number) {
        return socket.resolveSibling(socket.getFileName() + "." + Long.toHexString(number) + SUFFIX);
    }

    /** Deletes what a server on this socket left, if it was killed while a client was connecting. */
    static void deleteAllBeside(Path socket) throws IOException {
        Pattern names =
                Pattern.compile(Pattern.quote(socket.getFileName().toString()) + "(\\.\\p{XDigit}+\\" + SUFFIX + ")+");
        try (DirectoryStream<Path> left = Files.newDirectoryStream(
                socket.toAbsolutePath().getParent(),
                path -> names.matcher(path.getFileName().toString()).matches())) {
            for (Path path : left) {
                Files.deleteIfExists(path);
            }
        }
    }

    /** The mappings of both sides stay. */
    void delete() {
        IoUtil.delete(path.toFile(), true);
    }

    /** The rings must never be touched again. */
    void unmap() {
        BufferUtil.free(mapped);
    }

    private static void copyAccess(Path socket, Path file) throws IOException {
        PosixFileAttributes access = Files.readAttributes(socket, PosixFileAttributes.class);
        PosixFileAttributeView view =
                Files.getFileAttributeView(file, PosixFileAttributeView.class, LinkOption.NOFOLLOW_LINKS);
        // Writing is all that a socket asks for.
        boolean group = access.permissions().contains(PosixFilePermission.GROUP_WRITE);
        boolean others = access.permissions().contains(PosixFilePermission.OTHERS_WRITE);
        try {
            view.setGroup(access.group());
        } catch (FileSystemException notAMember) {
            group = false;
        }
        try {
            view.setOwner(access.owner());
        } catch (FileSystemException notRoot) {
            // The socket's owner then needs to be in its group.
        }
        view.setPermissions(
                PosixFilePermissions.fromString("rw-" + (group ? "rw-" : "---") + (others ? "rw-" : "---")));
    }
}
