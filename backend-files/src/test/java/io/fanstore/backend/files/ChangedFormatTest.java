package io.fanstore.backend.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fanstore.api.backend.DamagedCopyException;
import io.fanstore.api.backend.Entry;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** An author changes a format, and the new back end meets the files of the old one. */
class ChangedFormatTest extends ThreeRecordCopy {

    /** Has another separator, and fails on the old one in the way that a careless reader or a library would. */
    private record FailingFormat(Exception failure) implements Format {
        @Override
        public void read(InputStream in, Consumer<Entry> records) throws IOException {
            try {
                new LineFormat('|').read(in, records);
            } catch (MalformedPartException e) {
                if (failure instanceof IOException checked) {
                    throw checked;
                }
                throw (RuntimeException) failure;
            }
        }

        @Override
        public void write(List<Entry> records, OutputStream out) throws IOException {
            new LineFormat('|').write(records, out);
        }
    }

    static Stream<Format> newFormats() {
        return Stream.of(
                new LineFormat('|'),
                new FailingFormat(new ArrayIndexOutOfBoundsException(1)),
                new FailingFormat(new IOException("unexpected token")));
    }

    @ParameterizedTest
    @MethodSource("newFormats")
    void partsThatTheNewFormatCannotReadAreDamageThatASalvagePutsAside(Format format) throws IOException {
        String old = Files.readString(part);
        copy.close();
        copy = new FileConnection(format, "txt", root);
        assertThatThrownBy(this::keys).isInstanceOf(DamagedCopyException.class).hasMessageContaining(part.toString());

        copy.salvage(FIRST);

        assertThat(keys()).isEmpty();
        assertThat(keptAside()).containsExactly(old);
        copy.apply(List.of(put("a", 1)), SECOND);
        assertThat(part).hasContent("a|{\"n\":1}\n");
    }

    @Test
    void partsWithAnotherExtensionAreLeftAloneUntilASalvagePutsThemAside() throws IOException {
        String old = Files.readString(part);
        copy.close();
        copy = new FileConnection(format(), "lines", root);

        assertThatThrownBy(copy::position).hasMessageContaining("holds a copy in .txt files");
        assertThatThrownBy(copy::collections).isInstanceOf(DamagedCopyException.class);
        assertThatThrownBy(this::keys).isInstanceOf(DamagedCopyException.class);
        assertThatThrownBy(() -> copy.apply(List.of(put("a", 1)), SECOND)).isInstanceOf(DamagedCopyException.class);
        assertThat(part).hasContent(old);

        copy.salvage(FIRST);
        copy.apply(List.of(put("a", 1)), SECOND);

        assertThat(parts()).containsOnlyKeys(part.resolveSibling("000001.lines"));
        assertThat(keptAside()).contains(old);
        assertThat(keys()).containsExactly("a");
    }
}
