package io.fanstore.host.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fanstore.api.Change;
import io.fanstore.host.fixture.StoreFixture;
import io.fanstore.host.home.AsideRecords;
import io.fanstore.host.home.Home;
import io.fanstore.host.journal.Staging;
import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import org.junit.jupiter.api.Test;

class AsideCommitTest extends StoreFixture {
    @Test
    void aRecordThatIsWrittenJustBeforeTheCommitIsKeptToo() throws IOException {
        put("a", 1);

        List<AsideRecords.KeptFile> kept = deleteWith(tries -> {
            if (tries == 1) {
                put("a", 2);
            }
        });

        assertThat(inJournal()).isEmpty();
        assertThat(kept)
                .extracting(file -> file.path().getFileName() + " "
                        + Files.readString(file.path()).strip())
                .containsExactly(
                        "c.jsonl {\"key\":\"a\",\"document\":{\"n\":1}}",
                        "c.2.jsonl {\"key\":\"a\",\"document\":{\"n\":2}}");
    }

    @Test
    void aWriterThatCannotBeHeldBackEndsInARefusalAndLosesNothing() {
        assertThatThrownBy(() -> deleteWith(tries -> put("a", tries))).hasMessageContaining("nothing was changed");

        assertThat(inJournal()).containsKey(id("a"));
    }

    @Test
    void nothingIsDeletedIfItCannotBeKept() throws IOException {
        put("a", 1);
        Files.createFile(Files.createDirectories(home.resolve("data")).resolve(".aside"));

        assertThatThrownBy(() -> deleteWith(tries -> {}))
                .hasMessageContainingAll("could not be kept aside", "--no-aside");
        assertThat(inJournal()).isEqualTo(Map.of(id("a"), document(1)));
    }

    /** Deletes the record a, and runs a task before each try at the commit. */
    private List<AsideRecords.KeptFile> deleteWith(IntConsumer beforeCommit) throws IOException {
        try (Staging staging = storage.stage();
                var aside = new AsideRecords(new Home(home), "drop")) {
            var tries = new AtomicInteger();
            var racing = (Staging) Proxy.newProxyInstance(
                    getClass().getClassLoader(), new Class<?>[] {Staging.class}, (proxy, method, arguments) -> {
                        if (method.getName().equals("commitUnlessReplacing")) {
                            beforeCommit.accept(tries.incrementAndGet());
                        }
                        try {
                            return method.invoke(staging, arguments);
                        } catch (InvocationTargetException e) {
                            throw e.getCause();
                        }
                    });
            staging.add(new Change.Delete(id("a")), 0);
            storage.commit(racing, aside);
            return aside.files();
        }
    }
}
