package io.fanstore.host.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.host.folders.Listing;
import io.fanstore.host.home.Home;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SelectionTest {

    private static final String DEFAULT = "fanstore.backend.db.cfg";
    private static final String AUDIT = "fanstore.backend.db~audit.cfg";
    private static final String METATYPE = """
            <metatype:MetaData xmlns:metatype="http://www.osgi.org/xmlns/metatype/v1.2.0">
              <Designate factoryPid="fanstore.backend.db"><Object ocdref="o"/></Designate>
              <OCD id="o">
                <AD id="directory" type="String" required="false"/>
                <AD id="port" type="Integer" default="1" min="1" max="65535"/>
                <AD id="ssl" type="Boolean" default="false"/>
                <AD id="pin" type="Password" required="false" min="4"/>
                <AD id="hosts" type="String" cardinality="2147483647"/>
                <AD id="mode" type="String" default="a"><Option value="a"/><Option value="b"/></AD>
              </OCD>
              <OCD id="strict"><AD id="url" type="String"/></OCD>
              <Designate factoryPid="fanstore.backend.strict"><Object ocdref="strict"/></Designate>
            </metatype:MetaData>
            """;

    @TempDir
    Path root;

    private Map<String, List<Attribute>> schemas;

    @BeforeEach
    void installBundle() throws Exception {
        schemas = Metatype.parse(new ByteArrayInputStream(METATYPE.getBytes(UTF_8)));
    }

    @Test
    void aBackEndThatDeclaresNothingMayHaveItsOwnIdeaOfMaxLag() throws IOException {
        Selection selection = load("fanstore.backend.other.cfg", "max-lag=500ms");

        assertThat(selection.problems()).isEmpty();
        assertThat(selection.deliveries().values()).containsExactly(Map.of("max-lag", "500ms"));
    }

    @Test
    void valuesArriveWithTheirDeclaredTypes() throws IOException {
        Map<String, Object> properties = load(DEFAULT, "port=80\nssl=TRUE\nhosts=a, b\ntags=x")
                .deliveries()
                .get("fanstore.backend.db~db");

        assertThat(properties)
                .containsEntry("port", 80)
                .containsEntry("ssl", true)
                .containsEntry("hosts", new String[] {"a", "b"})
                .containsEntry("tags", "x");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "port=eighty | port must be a whole number from 1 up to 65535, not \"eighty\"",
                "port=65536 | port must be a whole number from 1 up to 65535",
                "ssl=yes | ssl must be true or false",
                "write-budget=5 | write-budget must be bytes a second from 1kB up, such as 500kB or 5MB, or unlimited",
                "max-lag=soon | max-lag must be a time from 1s up to 24h, such as 60, 90s or 5m, not \"soon\"",
                "mode=c | mode must be one of a, b",
                "pin=123 | pin must be text with a length from 4, not \"****\"",
                "prot=80 | prot is not a setting; use one of directory, hosts, mode, pin, port, ssl",
                "collections=ok, Not OK | collection",
                "directory=log | Fanstore keeps its own files in",
                "directory=run/x | Fanstore keeps its own files in",
                "directory=data/.aside | Fanstore keeps its own files in",
                "directory=journal/x | Fanstore keeps its own files in",
                "directory=. | give each instance a directory of its own"
            })
    void aFaultIsReportedWithItsLineAndTheLastGoodSettingsOutlastARestart(String line, String message)
            throws IOException {
        load(DEFAULT, "port=80");

        Selection selection = load(DEFAULT, "# edited\n" + line);

        assertThat(selection.problems().get(DEFAULT))
                .startsWith("etc/" + DEFAULT + " line 2: ")
                .contains(message);
        assertThat(selection.deliveries()).isEqualTo(Map.of("fanstore.backend.db~db", Map.of("port", 80)));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"certificate=c\nprivatekey=k", "cert=c\nkey=k", "certificate: c", "private-key=${env:UNSET}"})
    void wrongSettingsThatAskForTlsHoldTheServerBackUnlessTheLastGoodOnesHaveTls(String lines) throws Exception {
        String file = "fanstore.http.cfg";
        installHttp();
        assertThat(load(file, lines).deliveries().get("fanstore.http")).containsOnlyKeys(ConfigFolder.HELD_BACK);

        load(file, "# certificate=c");
        assertThat(load(file, "# certificate=c\nprot=1").deliveries().get("fanstore.http"))
                .isEmpty();
        assertThat(load(file, lines).problems().get(file)).endsWith("(the port stays closed)");

        load(file, "certificate=good");
        assertThat(load(file, lines).deliveries().get("fanstore.http")).isEqualTo(Map.of("certificate", "good"));
    }

    @ParameterizedTest
    @CsvSource({
        "misspelled, prot is not a setting",
        "not text, this is not text",
        "too large, it cannot be read",
        "a broken link, the link leads to no file",
        "a folder, it is not a file",
        "misnamed, rename it"
    })
    void aFaultyServerFileWithNoLastGoodCopyClosesThePortUntilItIsMended(String fault, String message)
            throws Exception {
        installHttp();
        Path etc = Files.createDirectories(root.resolve("etc"));
        Path file = etc.resolve("fanstore.http.cfg");
        switch (fault) {
            case "misspelled" -> Files.writeString(file, "prot=1");
            case "not text" -> Files.write(file, new byte[] {1, 2, 3});
            case "too large" -> Files.writeString(file, "#".repeat(2 << 20));
            case "a broken link" -> Files.createSymbolicLink(file, root.resolve("unmounted"));
            case "a folder" -> Files.createDirectory(file);
            default -> Files.writeString(etc.resolve("fanstore.http.cfg.txt"), "certificate=c");
        }

        for (int start = 0; start < 2; start++) {
            Selection selection = loadFolder(etc);
            assertThat(selection.deliveries().get("fanstore.http")).containsOnlyKeys(ConfigFolder.HELD_BACK);
            assertThat(selection.problems().values())
                    .singleElement()
                    .asString()
                    .contains(message)
                    .endsWith("(the port stays closed)");
        }

        Files.deleteIfExists(file);
        Files.writeString(file, "certificate=good");
        assertThat(loadFolder(etc).deliveries()).isEqualTo(Map.of("fanstore.http", Map.of("certificate", "good")));
    }

    @Test
    void aFileThatNoBundleCouldCheckDoesNotDisplaceTheLastGoodOne() throws Exception {
        load(DEFAULT, "port=80");
        schemas = Map.of();
        assertThat(load(DEFAULT, "port=eighty").problems()).isEmpty();

        installBundle();

        assertThat(load(DEFAULT, "port=eighty").byFile().get(DEFAULT).properties())
                .containsEntry("port", 80);
    }

    @ParameterizedTest
    @ValueSource(strings = {"prot=80", "pin=${env:UNSET}"})
    void wrongSettingsThatCameBeforeTheirBackEndHoldItBackUnlessItHasRunOnItsDefaults(String line) throws Exception {
        schemas = Map.of();
        load(DEFAULT, line);
        installBundle();

        assertThat(load(DEFAULT, line).deliveries().get("fanstore.backend.db~db"))
                .containsOnlyKeys(ConfigFolder.HELD_BACK);
        assertThat(load(DEFAULT, line).problems().get(DEFAULT)).endsWith("(the back end is held back)");

        Files.createDirectories(root.resolve("data/db"));
        assertThat(load(DEFAULT, line).deliveries()).isEmpty();
    }

    @Test
    void anUpgradeThatDropsASettingDoesNotSendABackEndToItsDefaults() throws IOException {
        load(DEFAULT, "directory=elsewhere\nport=80");
        schemas =
                Map.of("fanstore.backend.db", schemas.get("fanstore.backend.db").subList(0, 1));

        Selection selection = load(DEFAULT, "directory=elsewhere\nport=80");

        assertThat(selection.problems()).containsKey(DEFAULT);
        assertThat(selection.byFile().get(DEFAULT).properties()).containsEntry("directory", "elsewhere");
    }

    @Test
    void aNamedInstanceComesAfterADefaultOneUnlessThatNeedsSettings() throws IOException {
        Selection selection = load(AUDIT, "", "fanstore.backend.strict~x.cfg", "url=u", "my-app.cfg", "a=b");

        assertThat(selection.deliveries().keySet())
                .containsExactly(
                        "fanstore.backend.db~db", "fanstore.backend.db~audit", "fanstore.backend.strict~x", "my-app");
    }

    @Test
    void aRequiredSettingIsAskedFor() throws IOException {
        assertThat(load("fanstore.backend.strict.cfg", "").problems().values())
                .singleElement()
                .asString()
                .contains("url is required");
    }

    @Test
    void ofTwoInstancesInOneFolderTheNewcomerIsRefusedEvenThroughALink() throws IOException {
        Files.createSymbolicLink(root.resolve("link"), Files.createDirectory(root.resolve("shared")));
        load(AUDIT, "directory=shared");

        Selection selection = load(DEFAULT, "directory=link", AUDIT, "directory=shared");

        assertThat(selection.problems()).containsOnlyKeys(DEFAULT);
        assertThat(selection.problems().get(DEFAULT)).contains("the back end audit keeps its copy in");
    }

    @Test
    void anInstanceMayMoveIntoAFolderThatAnotherLeaves() throws IOException {
        load(DEFAULT, "directory=a", AUDIT, "directory=b");

        assertThat(load(DEFAULT, "directory=b", AUDIT, "directory=c").problems())
                .isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "db~.., lower-case letters",
        "db~Audit, lower-case letters",
        "db~db, default instance",
        "db~strict, is taken",
        "db - Copy, name the file"
    })
    void aFileWithAnUnusableNameIsNotDelivered(String name, String message) throws IOException {
        Selection selection = load("fanstore.backend." + name + ".cfg", "directory=x");

        assertThat(selection.deliveries()).isEmpty();
        assertThat(selection.problems().values()).singleElement().asString().contains(message);
    }

    @Test
    void aSecretFromTheEnvironmentIsDeliveredAndNeitherKeptNorShown() throws IOException {
        Selection selection = load(DEFAULT, "pin=${env:PIN}", AUDIT, "pin=8642");
        var checker = new Checker(schemas, Map.of());

        assertThat(selection.byFile().get(DEFAULT).properties()).containsEntry("pin", "97531");
        assertThat(root.resolve("state/etc").resolve(DEFAULT)).hasContent("pin=${env:PIN}");
        assertThat(ConfigView.of("fanstore.backend.db", selection, checker).toString())
                .contains("${env:PIN}");
        assertThat(ConfigView.of("fanstore.backend.db~audit", selection, checker)
                        .toString())
                .doesNotContain("8642");
    }

    private void installHttp() throws Exception {
        schemas = Metatype.parse(new ByteArrayInputStream("""
                <MetaData>
                  <Designate pid="fanstore.http"><Object ocdref="o"/></Designate>
                  <OCD id="o">
                    <AD id="certificate" type="String" required="false"/>
                    <AD id="private-key" type="String" required="false"/>
                  </OCD>
                </MetaData>""".getBytes(UTF_8)));
    }

    private Selection loadFolder(Path etc) throws IOException {
        var listing = new Listing<>(etc, Duration.ZERO, Source.READER);
        listing.scan();
        var sources = new LinkedHashMap<String, Source>();
        listing.contents().forEach((name, source) -> sources.put(name, source.orElseThrow()));
        return select(sources);
    }

    /** Loads files, given as alternating names and texts, as a host that has just started would. */
    private Selection load(String... files) throws IOException {
        var sources = new LinkedHashMap<String, Source>();
        for (int i = 0; i < files.length; i += 2) {
            sources.put(files[i], new Source(new ConfigText(files[i], files[i + 1]), ""));
        }
        return select(sources);
    }

    private Selection select(Map<String, Source> sources) throws IOException {
        var lastGood = new LastGood(root.resolve("state/etc"));
        var selection =
                new Selection(new Home(root), sources.values(), lastGood, new Checker(schemas, Map.of("PIN", "97531")));
        lastGood.save(sources.keySet());
        return selection;
    }
}
