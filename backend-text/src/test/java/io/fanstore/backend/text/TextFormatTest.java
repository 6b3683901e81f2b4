package io.fanstore.backend.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fanstore.api.Position;
import io.fanstore.api.backend.DamagedCopyException;
import io.fanstore.backend.files.Format;
import io.fanstore.backend.files.ThreeRecordCopy;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class TextFormatTest extends ThreeRecordCopy {

    @Override
    protected Format format() {
        return new TextFormat();
    }

    @Test
    void aPartIsALineForEachRecordAndBookkeepingIsInDotFiles() throws IOException {
        assertThat(part).hasContent("a\t{\"n\":1}\nb\t{\"n\":2}\nc\t{\"n\":3}\n");
        assertThat(root.toFile().list((in, name) -> !name.startsWith("."))).containsExactly("people");
    }

    static Stream<Arguments> damage() {
        return Stream.of(
                Arguments.of("", "line 1: the part is empty"),
                Arguments.of("a\t{\"n\":1}\nb\t{\"n\"", "line 2: a document is a JSON object"),
                Arguments.of("a\t{\"n\":1}\nb\t{\"n\":2}\n", "line 2: the part ends without its last record, c"),
                Arguments.of("\0".repeat(30), "line 1: there are NUL bytes"),
                Arguments.of("\n", "line 1: the part ends without"),
                Arguments.of("a\t{\"n\":1}\nnonsense\nc\t{}\n", "line 2: a line is a key, a tab and JSON"),
                Arguments.of("a\t{}\na\t{}\nc\t{}\n", "the key a is there twice"));
    }

    @ParameterizedTest
    @MethodSource("damage")
    void aDamagedPartIsReportedAndNeverOverwrittenUntilItIsKeptAside(String content, String complaint)
            throws IOException {
        Files.writeString(part, content);

        assertThatThrownBy(this::keys)
                .isInstanceOf(DamagedCopyException.class)
                .hasMessageContainingAll(part.toString(), complaint);
        assertThatThrownBy(() -> copy.apply(List.of(put("d", 4)), SECOND)).isInstanceOf(DamagedCopyException.class);
        assertThat(copy.position()).isEqualTo(FIRST);
        assertThat(Files.readString(part)).isEqualTo(content);

        copy.salvage(new Position("store", 0));
        copy.apply(List.of(put("d", 4)), SECOND);
        assertThat(keys()).contains("d");
        assertThat(keptAside()).containsExactly(content);
    }

    @Test
    void aPartThatWasEditedInAnyEditorIsReadAsItStands() throws IOException {
        Files.writeString(part, "\uFEFFc\t{ \"n\": 3 }\r\n\r\nz\t{}\r\na\t{\"n\":9}");

        assertThat(keys()).containsExactly("a", "c", "z");
        copy.salvage(FIRST);
        copy.apply(List.of(put("b", 2)), SECOND);
        assertThat(part).hasContent("a\t{\"n\":9}\nb\t{\"n\":2}\nc\t{\"n\":3}\nz\t{}\n");
    }

    @Test
    void aKeyThatBeginsLikeAByteOrderMarkIsKept() throws IOException {
        copy.apply(List.of(delete("a"), delete("b"), delete("c"), put("\uFEFFx", 1)), FIRST);
        assertThat(keys()).containsExactly("\uFEFFx");

        copy.apply(List.of(put("a", 1)), SECOND);
        assertThat(keys()).containsExactly("a", "\uFEFFx");
    }
}
