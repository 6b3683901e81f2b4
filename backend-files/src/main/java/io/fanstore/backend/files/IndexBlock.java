package io.fanstore.backend.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fanstore.api.Position;
import io.fanstore.api.RecordId;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One atomic addition to the index file: lines of tab-separated fields, closed by a line with their checksum.
 *
 * @param dropped parts that are no more
 * @param written parts that are new or have new content
 * @param position if present, the files are as all blocks so far say, and the copy is here
 */
record IndexBlock(
        List<Part> dropped, List<Part> written, @Nullable Position position) {

    static final String END = "end\t";

    byte[] toBytes() {
        var lines = new StringBuilder();
        dropped.forEach(part -> append(lines, "drop", part));
        written.forEach(part -> append(lines, "part", part));
        if (position != null) {
            lines.append("position\t").append(position).append('\n');
        }
        return (lines + endLine(lines.toString()) + "\n").getBytes(UTF_8);
    }

    /** Parses the lines of a block. Returns nothing if they do not match the checksum in its last line. */
    static Optional<IndexBlock> parse(List<String> lines, String end) {
        if (!end.equals(endLine(String.join("\n", lines) + "\n"))) {
            return Optional.empty();
        }
        var dropped = new ArrayList<Part>();
        var written = new ArrayList<Part>();
        Position position = null;
        for (String line : lines) {
            String[] fields = line.split("\t", -1);
            if (fields[0].equals("position")) {
                position = Position.parse(fields[1]);
            } else if (RecordId.isCollection(fields[1]) && Part.isFileName(fields[2])) {
                var checksum = new Checksum(Long.parseLong(fields[3]), Long.parseLong(fields[4], 16));
                var part = new Part(fields[1], fields[2], fields[5], fields[6], checksum);
                (fields[0].equals("drop") ? dropped : written).add(part);
            } else {
                return Optional.empty();
            }
        }
        return Optional.of(new IndexBlock(dropped, written, position));
    }

    int lines() {
        return dropped.size() + written.size() + 2;
    }

    private static void append(StringBuilder lines, String verb, Part part) {
        String size = Long.toString(part.checksum().size());
        String crc = Long.toHexString(part.checksum().crc());
        lines.append(String.join(
                        "\t", verb, part.collection(), part.file(), size, crc, part.firstKey(), part.lastKey()))
                .append('\n');
    }

    private static String endLine(String lines) {
        return END + Long.toHexString(Checksum.of(lines.getBytes(UTF_8)).crc());
    }
}
