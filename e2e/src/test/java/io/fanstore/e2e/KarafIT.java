package io.fanstore.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Fanstore's bundles in a stock Apache Karaf, which the tests share. */
class KarafIT {

    @TempDir
    static Path folder;

    private static Karaf karaf;

    @BeforeAll
    static void start() throws Exception {
        karaf = new Karaf(folder);
        karaf.start();
        karaf.run("store:sync");
    }

    @AfterAll
    static void stop() {
        karaf.close();
    }

    @Test
    void aRecordReachesBothBackEndsAsItWasTyped() throws IOException {
        assertThat(karaf.run("store:put people 007 name=Zoë price=1.10 born:=1815 --wait"))
                .isEmpty();
        assertThat(karaf.run("store:put people null '{\"n\":1}' --wait")).isEmpty();

        for (String backend : new String[] {"text", "xml"}) {
            assertThat(karaf.run("store:export people --from " + backend).lines())
                    .containsExactly(
                            "{\"key\":\"007\",\"document\":{\"name\":\"Zoë\",\"price\":\"1.10\",\"born\":1815}}",
                            "{\"key\":\"null\",\"document\":{\"n\":1}}");
        }
        assertThat(karaf.home().resolve("data/xml/people")).isDirectoryContaining("glob:**.xml");
        assertThat(karaf.run("store:get people nobody")).contains("not found: people/nobody");
    }

    @Test
    void filesAndPipesWorkAndKarafKeepsItsOwnCommands() throws IOException {
        Files.writeString(folder.resolve("towns.csv"), "id,name\n1,Oslo\n2,Bergen\n");
        Workbooks.writeWithOneRecord(folder.resolve("book.xlsx"));

        assertThat(karaf.run("store:import towns towns.csv --key id")).contains("imported 2 records");
        assertThat(karaf.run("store:import book book.xlsx")).contains("imported 1 record");

        assertThat(karaf.run("store:export towns | grep Bergen"))
                .contains("Bergen")
                .doesNotContain("Oslo");
        assertThat(karaf.run("list")).contains("Fanstore Host");
    }

    @Test
    void settingsAddAnInstance() throws IOException {
        karaf.run("store:put orders 1 n:=1");

        karaf.run("store:config xml~audit collections=orders");

        karaf.run("store:sync");
        assertThat(karaf.run("store:get orders 1 --from audit")).contains("\"n\": 1");
    }

    @Test
    void aBackEndMayComeFromKarafsOwnDeployFolder() throws IOException {
        assertThat(karaf.run("store:remove text")).contains("removed backend-text.jar");
        karaf.run("store:put notes missed n:=2");

        Path jar = Files.copy(Installation.ROOT.resolve("bundles/backend-text.jar"), folder.resolve("text.jar"));
        Files.move(jar, karaf.deploy().resolve("backend-text.jar"));

        Site.soon().untilAsserted(() -> assertThat(karaf.run("store:backends")).containsPattern("text +text +in-sync"));
        assertThat(karaf.run("store:get notes missed --from text")).contains("\"n\": 2");
    }

    @Test
    void aRollbackAndTheRecordsOutlastAKillAndAShutdown() throws IOException {
        Path jar = karaf.home().resolve("deploy/backend-xml.jar");
        Files.write(
                jar,
                Plugin.backend("xml")
                        .version("90")
                        .activator()
                        .fault("start throws")
                        .bytes());
        assertThat(karaf.run("store:bundles")).containsPattern("backend-xml.jar +rolled-back .*no licence key");
        karaf.run("store:put kept k n:=3");

        karaf.close();
        karaf.start();

        assertThat(karaf.run("store:bundles")).containsPattern("backend-xml.jar +rolled-back");
        karaf.run("store:sync");
        assertThat(karaf.run("store:get kept k --from xml")).contains("\"n\": 3");

        karaf.stop();
        Files.write(jar, Plugin.backend("xml").version("91").bytes());
        karaf.start();

        assertThat(karaf.run("store:bundles")).containsPattern("backend-xml.jar +active +91.0.0");
        assertThat(karaf.run("bundle:list -s")).containsOnlyOnce("io.fanstore.backend.xml");
        assertThat(karaf.run("store:put kept k n:=4 --wait")).isEmpty();
        assertThat(karaf.run("store:get kept k --from xml")).contains("\"n\": 4");
    }
}
