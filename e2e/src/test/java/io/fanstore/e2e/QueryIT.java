package io.fanstore.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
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
}
