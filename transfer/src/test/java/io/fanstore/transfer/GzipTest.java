package io.fanstore.transfer;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;

class GzipTest {
    static byte[] gzip(byte[]... members) throws IOException {
        var packed = new ByteArrayOutputStream();
        for (byte[] member : members) {
            try (var out = new GZIPOutputStream(packed)) {
                out.write(member);
            }
        }
        return packed.toByteArray();
    }

    @Test
    void everyMemberIsReadWithTheSameCareAsAPlainFile() throws IOException {
        byte[] file = gzip("Title\n\nid;name\n1;Zoë\n".getBytes(ISO_8859_1), "2;Åse\n".getBytes(ISO_8859_1));

        assertThat(Imported.file("-", file).documents())
                .containsExactly("{'id':'1','name':'Zoë'}", "{'id':'2','name':'Åse'}");
    }

    @Test
    void aFileThatIsCutOffInAnyMemberIsRefused() throws IOException {
        byte[] first = "id\n1\n".getBytes(UTF_8);
        byte[] file = gzip(first, "2\n".getBytes(UTF_8));
        int betweenMembers = gzip(first).length;
        for (int length = 3; length < file.length; length++) {
            byte[] cut = Arrays.copyOf(file, length);
            if (length != betweenMembers) {
                assertThatThrownBy(() -> Imported.file("-", cut), "%d bytes", length)
                        .hasMessageContaining("cut off");
            }
        }
    }

    @Test
    void aFileThatUnpacksPastTheLimitIsRefused() throws IOException {
        byte[] member = gzip(("#" + "x".repeat(1 << 20) + "\n").getBytes(UTF_8));
        var file = new ByteArrayOutputStream();
        file.writeBytes(gzip("id\n".getBytes(UTF_8)));
        IntStream.range(0, 1000).forEach(i -> file.writeBytes(member));

        assertThatThrownBy(() -> Imported.file("-", file.toByteArray(), "--comment", "#"))
                .hasMessageContaining("unpacks past the limit");
    }
}
