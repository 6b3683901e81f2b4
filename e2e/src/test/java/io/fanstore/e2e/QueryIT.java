package io.fanstore.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.Document;
import io.fanstore.api.Filter;
import io.fanstore.api.Storage;
import io.fanstore.api.StoredRecord;
import io.fanstore.testing.PostgresProcess;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class QueryIT {
    @TempDir
    Path folder;

    @Test
    void recordsAreInsertedPatchedAndFoundWithAndWithoutAnIndex() throws Exception {
        try (Site site = new Site(folder).start()) {
            String ada = site.ok("insert", "people", "name=Ada", "born:=1815", "zip=0150")
                    .strip();
            String alan = site.ok("insert", "people", "name=Alan", "born:=1912").strip();
            site.ok("patch", "people", alan, "born:=null", "city=Wilmslow");

            assertThat(site.ok("list", "people", "--reverse").lines()).containsExactly(alan, ada);
            assertThat(site.run("patch", "people", "nobody", "a=b").err()).contains("not found: people/nobody");
            assertThat(site.run("find", "people", "born>1800").status()).isEqualTo(2);
            assertThat(site.run("find", "people", "zip:gt=100").err()).contains("zip holds text that spells numbers");
            assertThat(site.run("config", "index", "People=born").err()).contains("people=email,born");

            site.ok("config", "index", "people=name, born");
            assertThat(site.ok("indexes", "--wait")).containsPattern("people +born,name +ready");
            assertThat(site.ok("find", "people", "name:prefix=A", "--sort", "born", "--limit", "1"))
                    .isEqualTo("{\"key\":\"" + alan + "\",\"document\":{\"name\":\"Alan\",\"city\":\"Wilmslow\"}}\n");
            assertThat(site.ok("find", "people", "born=1815", "--count")).isEqualTo("1\n");

            site.ok("config", "index", "--delete");
            assertThat(site.home().resolve("cache/index")).isEmptyDirectory();
        }
    }

    @Test
    void twoHostsLoseNoPatchAndAnIndexSeesTheWritesOfTheOther() throws Exception {
        ExecutorService pool = Executors.newCachedThreadPool();
        try (var server = PostgresProcess.create();
                Site a = new Site(folder.resolve("a")).start();
                Site b = new Site(folder.resolve("b")).start()) {
            var store = new SharedStore(server.url());
            a.ok("put", "c", "k", "{}");
            a.ok("config", "index", "c=f1");
            a.ok("indexes", "--wait");
            a.ok(store.command("share"));
            b.ok(store.command("join"));

            List<Callable<Object>> writers = IntStream.range(0, 16)
                    .mapToObj(writer -> Executors.callable(() -> {
                        Storage storage = (writer % 2 == 0 ? a : b).storage();
                        for (int n = 1; n <= 10; n++) {
                            storage.patch("c", "k", Document.of(Map.of("f" + writer, n)));
                        }
                    }))
                    .toList();
            for (Future<Object> writer : pool.invokeAll(writers)) {
                writer.get();
            }

            assertThat(a.storage()
                            .get("c", "k")
                            .orElseThrow()
                            .document()
                            .toMap()
                            .values())
                    .hasSize(16)
                    .containsOnly(10L);
            for (int n = 100; n < 120; n++) {
                StoredRecord inserted = b.storage().insert("c", Document.of(Map.of("f1", n)));
                assertThat(a.storage().find("c", Filter.eq("f1", n))).containsExactly(inserted);
            }
        } finally {
            pool.shutdownNow();
        }
    }
}
