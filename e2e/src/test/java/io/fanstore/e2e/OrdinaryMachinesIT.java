package io.fanstore.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.fanstore.e2e.Installation.Result;
import io.fanstore.e2e.probe.SchemaReader;
import io.fanstore.testing.Programs;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The launcher on machines with several users, with full disks, and with disks from which no code may run. */
@EnabledOnOs(OS.LINUX)
class OrdinaryMachinesIT {

    /** Runs a command as root, but bound by the permissions of files as any other user is. */
    private static final String UNPRIVILEGED = "setpriv --inh-caps=-all --bounding-set=-all ";

    @TempDir
    Path folder;

    private Installation fanstore;

    @BeforeEach
    void install() {
        fanstore = new Installation(folder);
    }

    @AfterEach
    void stop() {
        fanstore.close();
    }

    @ParameterizedTest
    @ValueSource(strings = {"fanstore put c k n:=1", "mkdir home"})
    void rootStartsNoHostOnAnotherUsersHome(String creation) {
        needRoot();
        sh(creation + " && chown -R nobody home");

        for (String command : new String[] {"list", "serve"}) {
            Result refused = fanstore.run(command);
            assertThat(refused.status()).isOne();
            assertThat(refused.err())
                    .contains("belongs to nobody", "sudo -u nobody")
                    .hasLineCount(1);
        }
        assertThat(sh("find home ! -user nobody")).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"cache/felix", "log", "run/lock", "journal/journal.db", "state/bundles"})
    void aFileThatCannotBeWrittenIsNamedWithItsOwner(String file) {
        needRoot();
        Programs.need("setpriv");
        sh("fanstore put c k n:=1 && chown -R nobody home/" + file);

        Result refused = fanstore.sh(UNPRIVILEGED + "fanstore put c k n:=2");

        assertThat(refused.status()).isOne();
        assertThat(refused.err())
                .contains(fanstore.home().resolve(file).toString(), "belongs to nobody", "chown")
                .hasLineCount(1);
    }

    @Test
    void aHomeFromWhichNoCodeMayRunWorksAndLeavesNothingElsewhere() {
        Result result = withOwnMounts("""
                mkdir home tmp && mount -t tmpfs -o noexec none home
                export JAVA_OPTS="$JAVA_OPTS -Djava.io.tmpdir=$PWD/tmp"
                fanstore put c k n:=1 && fanstore get c k && ls -A tmp
                """);

        assertThat(result).isEqualTo(new Result(0, "{\"n\":1}\n", fanstore.newStoreNotice()));
    }

    @Test
    void whereNoCodeMayRunTheMessageNamesTheSettingThatHelps() {
        Result result = withOwnMounts("""
                mkdir home tmp && mount -t tmpfs -o noexec none home && mount -t tmpfs -o noexec none tmp
                export JAVA_OPTS="$JAVA_OPTS -Djava.io.tmpdir=$PWD/tmp"
                fanstore list || echo refused
                JAVA_OPTS="$JAVA_OPTS -Dorg.sqlite.tmpdir=$PWD" fanstore put c k n:=1 && echo stored
                """);

        assertThat(result.lines()).containsExactly("refused", "stored");
        assertThat(result.err())
                .contains("noexec", "org.sqlite.tmpdir")
                .endsWith(fanstore.newStoreNotice())
                .hasLineCount(2);
    }

    @Test
    void theUsersFolderForSqlitesLibraryComesBeforeTheCache() throws IOException {
        fanstore.ok("put", "c", "k", "n:=1");
        Path chosen = Files.createDirectory(folder.resolve("chosen")).toRealPath();

        Installation.Running host = fanstore.with("JAVA_OPTS", "-Xmx256m -Dorg.sqlite.tmpdir=" + chosen)
                .serve();

        assertThat(Files.readAllLines(Path.of("/proc/" + host.process().pid(), "maps")))
                .filteredOn(line -> line.contains("sqlitejdbc"))
                .isNotEmpty()
                .allMatch(line -> line.contains(chosen.toString()));
    }

    /** With some room the start gets further, and fails at a later step. */
    @ParameterizedTest
    @ValueSource(ints = {0, 300})
    void aStartOnAFullDiskIsRefusedInOneSentence(int freeKilobytes) {
        Result result = withOwnMounts("""
                mkdir home && mount -t tmpfs -o size=8m none home && fanstore put c k n:=1 2>/dev/null
                rm -r home/cache home/log/*
                cat /dev/zero >home/filler 2>/dev/null || truncate -s -%dK home/filler
                fanstore get c k || echo refused
                rm home/filler && fanstore get c k
                """.formatted(freeKilobytes));

        assertThat(result.lines()).containsExactly("refused", "{\"n\":1}");
        assertThat(result.err()).contains("is full", fanstore.home().toString()).hasLineCount(1);
    }

    @Test
    void aBundleCanGiveTheUrlOfItsResourceToALibrary() throws IOException {
        Path jar = Files.write(
                folder.resolve("schema.jar"),
                Plugin.named("schema", "1")
                        .header("Bundle-Activator", SchemaReader.class.getName())
                        .imports("org.osgi.framework,javax.xml.validation,org.xml.sax")
                        .entry("s.xsd", "<schema xmlns='http://www.w3.org/2001/XMLSchema'/>")
                        .bytes());
        String code = "/" + SchemaReader.class.getName().replace('.', '/') + ".class";
        try (FileSystem zip = FileSystems.newFileSystem(jar);
                InputStream in = SchemaReader.class.getResourceAsStream(code)) {
            Files.createDirectories(zip.getPath(code).getParent());
            Files.copy(in, zip.getPath(code));
        }

        assertThat(fanstore.run("add", jar.toString()))
                .isEqualTo(new Result(0, "schema.jar 1.0.0 is active\n", fanstore.newStoreNotice()));
    }

    private void needRoot() {
        assumeTrue(sh("id -u").strip().equals("0"), "only root can give a file to another user");
    }

    /** Runs a script whose mounts no other process sees, and which end with it. */
    private Result withOwnMounts(String script) {
        Programs.need("unshare");
        assumeTrue(fanstore.sh("unshare -rm mount -t tmpfs none .").status() == 0, "this user may not mount");
        return fanstore.with("SCRIPT", script).sh("unshare -rm sh -c \"$SCRIPT\"");
    }

    private String sh(String script) {
        Result result = fanstore.sh(script);
        assertThat(result.status()).as(result.toString()).isZero();
        return result.out();
    }
}
