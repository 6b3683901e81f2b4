package io.fanstore.e2e;

import static io.fanstore.api.BackendStatus.State.ABSENT;
import static io.fanstore.api.BackendStatus.State.IN_SYNC;
import static io.fanstore.api.BackendStatus.State.UNUSED;
import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.BackendStatus;
import io.fanstore.api.Document;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The folder {@code etc/} and the {@code config} command. */
class ConfigurationIT {

    @TempDir
    Path folder;

    private Site site;

    @BeforeEach
    void prepare() {
        site = new Site(folder);
    }

    @AfterEach
    void stop() {
        site.close();
    }

    @Test
    void aFileSavedOnWindowsAddsAnInstanceBesideTheDefaultOneUnderLoad() throws Exception {
        site.start().ok("put", "private", "k", "{}");
        Path file = site.home().resolve("etc/fanstore.backend.xml~audit.cfg");
        try (var writer = new SteadyWriter(site.storage(), "orders")) {
            Files.writeString(
                    file,
                    " directory = revisjon-ø \r\ntags=offsite, Tromsø\r\ncollections=orders\r\n",
                    StandardCharsets.UTF_16);

            Site.soon().until(() -> site.backend("audit").isPresent());
            writer.assertAllReach(site, "audit");
        }
        assertThat(site.backend("audit").orElseThrow().tags()).containsExactly("offsite", "Tromsø");
        assertThat(site.home().resolve("revisjon-ø/private")).doesNotExist();
        assertThat(site.home().resolve("revisjon-ø/orders")).isDirectory();
        assertThat(site.backend("xml").orElseThrow().state()).isEqualTo(IN_SYNC);

        site.configure("fanstore.backend.text~second", "\ndirectory=data/xml");
        Installation.Result listing = site.run("config");
        assertThat(listing.status()).isEqualTo(1);
        assertThat(listing.err()).contains("text~second.cfg line 2: the back end xml keeps its copy in");
        assertThat(site.backend("second")).isEmpty();

        Files.delete(file);
        Site.soon().until(() -> site.backend("audit").orElseThrow().state() == ABSENT);
        site.ok("put", "orders", "last", "{}", "--wait");
        assertThat(site.ok("get", "orders", "last", "--from", "xml")).isEqualTo("{}\n");
    }

    @Test
    void theCommandChecksWritesAndShowsTheSameSettings() throws Exception {
        site.configure("fanstore.backend.xml", "# ours\r\ntags=old\r\n");
        Path file = site.home().resolve("etc/fanstore.backend.xml.cfg");
        site.start();

        site.ok("config", "xml", "tags=007");
        assertThat(site.backend("xml").orElseThrow().tags()).containsExactly("007");
        assertThat(site.ok("config", "xml")).containsPattern("tags +007 +file");
        assertThat(site.ok("config")).containsPattern("fanstore.host +auto-use +true +default");

        assertThat(site.run("config", "xml", "tag=x").err()).contains("tag is not a setting");
        assertThat(site.run("config", "xml", "directory=data/text").err()).contains("the back end text keeps its copy");
        assertThat(site.run("config", "xlm", "tags=x").err()).contains("no installed bundle has settings called xlm");
        assertThat(site.run("config", "../outside.x", "a=b").status()).isEqualTo(1);
        assertThat(site.run("config", "xml", "tags").status()).isEqualTo(2);
        assertThat(Files.readString(file)).isEqualTo("# ours\r\ntags=007\r\n");
        assertThat(site.home().resolve("etc").toFile().list()).hasSize(1);

        site.ok("config", "xml", "--unset", "tags");
        assertThat(site.backend("xml").orElseThrow().tags()).isEmpty();
        site.ok("config", "xml", "--delete");
        assertThat(file).doesNotExist();
    }

    @Test
    void aCopyOverItsBudgetRestsUntilSomeoneWaitsAndNewSettingsDoNotRewriteIt() throws Exception {
        site.start();
        site.ok("put", "kept", "k", "{}", "--wait");
        Path part = site.home().resolve("data/xml/kept/000001.xml");
        FileTime written = Files.getLastModifiedTime(part);
        assertThat(site.ok("config", "xml")).containsPattern("write-budget +5MB +default");
        assertThat(site.run("config", "xml", "max-lag=0").err()).contains("max-lag must be a time from 1s");

        site.ok("config", "xml", "write-budget=1 kB/s", "max-lag=10m");
        Site.soon().until(() -> {
            site.storage().put("c", "k", Document.of(Map.of("text", "x".repeat(600_000))));
            return site.run("backends").err().contains("xml writes");
        });

        assertThat(site.ok("backends", "--writes"))
                .containsPattern("xml +xml +catching-up +\\d+ +[0-9.]+MB +\\S+B/s +yes");
        assertThat(site.ok("backends")).startsWith("NAME  TYPE  STATE        LAG  TAGS  REASON");
        site.ok("sync");
        assertThat(site.backend("xml").orElseThrow().state()).isEqualTo(IN_SYNC);
        assertThat(Files.getLastModifiedTime(part)).isEqualTo(written);
    }

    @Test
    void theLastGoodSettingsStayInForceAcrossARestart() throws Exception {
        site.configure("fanstore.backend.xml", "directory=elsewhere");
        site.start();

        site.configure("fanstore.backend.xml", "# moved\ndirectroy=further");
        assertThat(site.status("backend-xml.jar").reason()).contains("xml.cfg line 2: directroy is not a setting");
        site.restart();

        assertThat(site.run("config", "xml").err()).contains("line 2", "the last good settings stay in force");
        site.ok("put", "notes", "k", "{}", "--wait");
        assertThat(site.home().resolve("elsewhere/notes")).isDirectory();
        assertThat(site.home().resolve("data/xml")).doesNotExist();
    }

    @Test
    void filesAreInForceAndCheckedBeforeTheirBundlesStart() throws Exception {
        site.configure("fanstore.host", "auto-use=false");
        site.configure("fanstore.backend.xml~early", "directroy=x");
        site.drop("text.jar", Plugin.backend("text"));
        site.start();
        assertThat(site.backend("text").orElseThrow().state()).isEqualTo(UNUSED);

        site.ok("add", "xml");

        assertThat(site.status("backend-xml.jar").reason()).contains("xml~early.cfg line 1");
        assertThat(site.storage().backends()).extracting(BackendStatus::name).containsExactly("text", "xml");
        assertThat(site.backend("xml").orElseThrow().state()).isEqualTo(UNUSED);
        site.ok("use", "xml");
        site.ok("sync");
        assertThat(site.backend("xml").orElseThrow().state()).isEqualTo(IN_SYNC);
    }

    @Test
    void filesAreReadAsPeopleSaveThemAndAWrongValueIsReportedByLine() throws Exception {
        site.start();
        Path file = site.home().resolve("etc/fanstore.backend.text.cfg");
        for (String encoding : List.of("UTF-8", "UTF-16LE", "windows-1252")) {
            for (String mark : encoding.startsWith("UTF") ? List.of("", "\uFEFF") : List.of("")) {
                String tag = "C:\\new\\Tromsø€" + encoding + mark.length();
                Files.writeString(file, mark + "  tags =  " + tag + " \r\n", Charset.forName(encoding));

                Site.soon()
                        .untilAsserted(() -> assertThat(
                                        site.backend("text").orElseThrow().tags())
                                .containsExactly(tag));
            }
        }

        site.configure("fanstore.host", "# ours\nauto-use=nope");
        assertThat(site.run("config", "host").err())
                .contains("etc/fanstore.host.cfg line 2: auto-use must be true or false, not \"nope\"");
    }
}
