package io.fanstore.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class EncodingTest {
    private static final ImportOptions DEFAULTS = ImportOptions.withKey(null);
    private static final String FILLER =
            IntStream.range(0, 30_000).mapToObj(i -> i + ",plain\n").collect(joining("", "id,name\n", ""));

    private static byte[] join(byte[] first, byte[] second) {
        return ByteBuffer.allocate(first.length + second.length)
                .put(first)
                .put(second)
                .array();
    }

    @ParameterizedTest
    @CsvSource({
        "UTF-8, false, false", "UTF-8, true, false", "UTF-16LE, true, false", "UTF-16BE, true, false",
        "UTF-32LE, true, false", "UTF-32BE, true, false", "UTF-16LE, false, true", "UTF-16BE, false, true",
        "windows-1252, false, true"
    })
    void textIsTheSameInEveryEncodingAndOnlyAGuessIsAnnounced(Charset charset, boolean marked, boolean guessed) {
        for (String file : List.of("id,name\n1,„Zoës Fuß“ à 5 €\n", "[{\"id\":\"1\",\"name\":\"„Zoës Fuß“ à 5 €\"}]")) {
            var imported = Imported.from(((marked ? "\uFEFF" : "") + file).getBytes(charset), DEFAULTS);

            assertThat(imported.records).isEqualTo(Map.of("1", "{\"id\":\"1\",\"name\":\"„Zoës Fuß“ à 5 €\"}"));
            assertThat(imported.notices).hasSize(guessed ? 1 : 0);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "windows-1252"})
    void theFirstByteThatIsNotAsciiMayComeLate(Charset charset) {
        var imported = Imported.from((FILLER + "last,Zoë").getBytes(charset), DEFAULTS);

        assertThat(imported.records).hasSize(30_001).containsEntry("last", "{\"id\":\"last\",\"name\":\"Zoë\"}");
    }

    @Test
    void aCharacterMayStraddleAnyBuffer() {
        String name = "é😀語".repeat(40_000);

        assertThat(Imported.from("id,name\n1," + name).records.get("1")).contains(name);
    }

    @Test
    void aFileThatChangesItsEncodingIsRefusedAtThatLine() {
        String head = FILLER.replace("\n0,plain", "\n0,Zoë");
        String tail = "last,Zoë\n";

        assertThatThrownBy(() ->
                        Imported.from(join(head.getBytes(UTF_8), tail.getBytes(Encodings.WINDOWS_1252)), DEFAULTS))
                .hasMessageStartingWith("line 30002 is not UTF-8 text (byte 0xEB)");
        assertThatThrownBy(() ->
                        Imported.from(join(head.getBytes(Encodings.WINDOWS_1252), tail.getBytes(UTF_8)), DEFAULTS))
                .hasMessageStartingWith("line 30002 looks like UTF-8");
    }

    @Test
    void anEncodingThatIsGivenIsUsedStrictly() {
        Charset cyrillic = Charset.forName("windows-1251");
        byte[] file = "id\nЖук\n".getBytes(cyrillic);

        var imported = Imported.from(file, Imported.options(null, null, cyrillic, null, null, null));

        assertThat(imported.records).containsOnlyKeys("Жук");
        assertThat(imported.notices).isEmpty();
        assertThatThrownBy(() -> Imported.from(file, Imported.options(null, null, UTF_8, null, null, null)))
                .hasMessageStartingWith("line 2 is not UTF-8");
    }

    @Test
    void theReplacementCharacterIsTextLikeAnyOther() {
        var imported = Imported.from(FILLER + "last,\uFFFD\uFFFD é\n");

        assertThat(imported.records.get("last")).contains("\uFFFD\uFFFD é");
        assertThat(imported.notices).isEmpty();
    }
}
