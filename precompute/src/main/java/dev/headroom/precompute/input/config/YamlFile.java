package dev.headroom.precompute.input.config;

import dev.headroom.precompute.input.text.TextFile;
import dev.headroom.protocol.BadInputException;
import dev.headroom.protocol.Limits;
import dev.headroom.protocol.UserText;
import java.io.IOException;
import java.io.Reader;
import java.nio.CharBuffer;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Compose;
import org.snakeyaml.engine.v2.api.lowlevel.Parse;
import org.snakeyaml.engine.v2.events.CollectionEndEvent;
import org.snakeyaml.engine.v2.events.CollectionStartEvent;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.schema.CoreSchema;

/** Parses a YAML file into nodes that know their lines. */
final class YamlFile {
    private static final int MAX_CHARS = 4 << 20;
    private static final int MAX_DEPTH = 16;
    private static final Pattern ODD_SPACE = Pattern.compile("[\\p{Zs}&&[^ ]]");
    private static final Pattern UNSEEN = Pattern.compile("\\p{Cf}");
    private static final Pattern FILE_NAME = Pattern.compile("\\bfile:[\\h\\p{Cf}]*+([^\\v,#}]*[^\\v\\h\\p{Cf},#}])");

    private static final LoadSettings SETTINGS = LoadSettings.builder()
            .setSchema(new CoreSchema())
            .setCodePointLimit(MAX_CHARS)
            .setMaxAliasesForCollections(4 * Limits.MAX_LINKS)
            .build();

    private YamlFile() {}

    static Setting read(Path file) {
        String text = withPlainSpaces(text(file));
        try {
            checkDepth(file, text);
            Node root = new Compose(SETTINGS)
                    .composeString(text)
                    .orElseThrow(
                            () -> TextFile.error(file, 1, "the file is empty; it needs \"classes\" and \"links\""));
            return new Setting(file, "the configuration", 1, root);
        } catch (MarkedYamlEngineException e) {
            int line = line(e.getProblemMark());
            String source = text.lines().skip(line - 1).findFirst().orElse("").strip();
            throw TextFile.error(
                    file,
                    line,
                    "not valid YAML at " + UserText.quote(source) + ": " + UserText.plain(e.getProblem())
                            + "; check the indentation, colons and brackets");
        } catch (YamlEngineException e) {
            throw new BadInputException(UserText.plain(file + ": not a YAML configuration: " + e.getMessage()));
        }
    }

    static int line(Optional<Mark> mark) {
        return mark.map(Mark::getLine).orElse(0) + 1;
    }

    /**
     * Web pages and word processors put in spaces that YAML takes for letters, and marks that nobody can see. A file's name
     * may really have them.
     */
    static String withPlainSpaces(String text) {
        StringBuilder plain = new StringBuilder();
        int done = 0;
        for (Matcher name = FILE_NAME.matcher(text); name.find(); done = name.end()) {
            plain.append(plain(text.substring(done, name.start(1)))).append(name.group(1));
        }
        return plain.append(plain(text.substring(done))).toString();
    }

    private static String plain(String text) {
        return ODD_SPACE.matcher(UNSEEN.matcher(text).replaceAll("")).replaceAll(" ");
    }

    private static String text(Path file) {
        try (Reader reader = TextFile.open(file, MAX_CHARS)) {
            CharBuffer text = CharBuffer.allocate(MAX_CHARS + 1);
            while (reader.read(text) >= 0) {
                if (!text.hasRemaining()) {
                    throw new IOException("it is longer than the limit of " + MAX_CHARS + " characters");
                }
            }
            return text.flip().toString();
        } catch (IOException e) {
            throw BadInputException.cannot("read the configuration", file, e);
        }
    }

    /** Composing is recursive, so depth is checked on the flat stream of events first. */
    private static void checkDepth(Path file, String text) {
        int depth = 0;
        for (Event event : new Parse(SETTINGS).parseString(text)) {
            if (event instanceof CollectionEndEvent) {
                depth--;
            } else if (event instanceof CollectionStartEvent && ++depth > MAX_DEPTH) {
                throw TextFile.error(
                        file, line(event.getStartMark()), "nested deeper than the limit of " + MAX_DEPTH + " levels");
            }
        }
    }
}
