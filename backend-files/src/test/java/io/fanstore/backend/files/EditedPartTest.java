package io.fanstore.backend.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fanstore.api.Change;
import io.fanstore.api.Position;
import io.fanstore.api.backend.DamagedCopyException;
import io.fanstore.api.backend.Entry;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Parts that are well formed, but are not what the back end last wrote. */
class EditedPartTest extends ThreeRecordCopy {

    private static final Position THIRD = new Position("store", 3);

    @ParameterizedTest
    @ValueSource(
            strings = {
                "a\t{\"n\":1}\nc\t{\"n\":3}\n",
                "b\t{\"n\":2}\nc\t{\"n\":3}\n",
                "a\t{\"n\":1}\nb\t{\"n\":9}\nc\t{\"n\":3}\n",
                "a\t{\"n\":1}\nb\t{\"n\":2}\nc\t{\"n\":3}\nz\t{}\n"
            })
    void anEditedPartIsReadButNotWrittenUntilASalvageAdoptsIt(String edited) throws IOException {
        Files.writeString(part, edited);

        for (Change change : List.of(put("d", 4), delete("c"))) {
            assertReportsAnEdit(() -> copy.apply(List.of(change), SECOND), "does not match its checksum");
        }
        assertThat(part).hasContent(edited);
        assertThat(copy.position()).isEqualTo(FIRST);
        assertThat(keys()).hasSize((int) edited.lines().count());

        copy.salvage(FIRST);
        copy.apply(List.of(put("zz", 4)), SECOND);
        assertThat(part).hasContent(edited + "zz\t{\"n\":4}\n");
    }

    @Test
    void anOlderPartThatWasPutBackIsReportedByAScanAfterItsRecordsAndByAWrite() throws IOException {
        byte[] older = Files.readAllBytes(part);
        copy.apply(List.of(put("b", 20)), SECOND);
        Files.write(part, older);

        assertThat(reopen().scan("people", "", 10)).extracting(Entry::key).containsExactly("a", "b", "c");
        assertReportsAnEdit(this::keys, "an older version");
        assertReportsAnEdit(() -> copy.apply(List.of(put("d", 4)), THIRD), "an older version");

        copy.salvage(SECOND);
        assertThat(keys()).containsExactly("a", "b", "c");
    }

    @Test
    void aPartThatWritesTookBackToAnEarlierContentIsSound() throws IOException {
        copy.apply(List.of(put("b", 20)), SECOND);
        copy.apply(List.of(put("b", 2)), THIRD);

        assertThat(keys()).containsExactly("a", "b", "c");
    }

    @Test
    void aPartWhoseLayoutAloneWasChangedTakesWrites() throws IOException {
        Files.writeString(part, Files.readString(part).replace("\n", "\r\n"));

        copy.apply(List.of(delete("a")), SECOND);

        assertThat(part).hasContent("b\t{\"n\":2}\nc\t{\"n\":3}\n");
    }

    private void assertReportsAnEdit(ThrowingCallable call, String words) {
        assertThatThrownBy(call)
                .isInstanceOfSatisfying(
                        DamagedCopyException.class,
                        e -> assertThat(e.possiblyEdited()).isTrue())
                .hasMessageContainingAll(part.toString(), words);
    }
}
