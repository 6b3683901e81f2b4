package io.fanstore.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.fanstore.e2e.Installation.Result;
import io.fanstore.testing.Programs;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class LauncherIT {

    private static final String TMUX = "tmux -S tmux.socket -f /dev/null ";

    @TempDir
    Path folder;

    @Test
    @EnabledOnOs(OS.LINUX)
    void aHostIsPrivateKeepsItsHomeToItselfAndStopsCleanlyOnSigterm() throws IOException {
        Path home = folder.resolve("a home with % and a path that is far too long for the address of a socket "
                .repeat(2)
                .strip());
        try (var fanstore = new Installation(folder, home)) {
            Installation.Running host = fanstore.serve();
            fanstore.ok("put", "c", "k", "n:=1");

            for (Path owned : List.of(home, home.resolve("run"), home.resolve("run/socket"))) {
                assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(owned)))
                        .as(owned.toString())
                        .endsWith("------");
            }
            assertThat(tcpSocketsOf(host.process())).isEmpty();
            assertThat(fanstore.run("serve"))
                    .matches(second -> second.status() == 1 && second.err().contains("already running"));

            host.process().destroy();
            assertThat(host.end())
                    .isEqualTo(new Result(0, "Fanstore is ready on " + home + "\n", fanstore.newStoreNotice()));
            assertThat(home.resolve("data/text/c/000001.txt")).hasContent("k\t{\"n\":1}\n");
            assertThat(home.resolve("log/fanstore.0.log")).content().contains("xml has left");
            assertThat(home.resolve("journal/journal.db-wal")).doesNotExist();
        }
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void sqlitesLibraryIsUnpackedOnceAndAgainIfItIsSpoilt() throws IOException {
        try (var fanstore = new Installation(folder)) {
            assertThat(fanstore.run("put", "c", "k", "n:=1")).isEqualTo(new Result(0, "", fanstore.newStoreNotice()));
            Path library = Path.of(
                    fanstore.sh("ls $FANSTORE_HOME/cache/sqlite-*/*.so").out().strip());
            long size = Files.size(library);
            Installation.Running host = fanstore.serve();
            assertThat(Path.of("/proc/" + host.process().pid(), "maps"))
                    .content()
                    .contains(library.toRealPath().toString());
            fanstore.ok("stop");

            Files.writeString(library, "no library");

            assertThat(fanstore.ok("get", "c", "k")).isEqualTo("{\"n\":1}\n");
            assertThat(library).hasSize(size);
        }
    }

    @Test
    void theFirstRunListsTheClassesThatAStartLoadsAndNoneThatOnlyACommandNeeds() {
        try (var fanstore = new Installation(folder)) {
            fanstore.ok("--version");

            assertThat(Installation.ROOT.resolve("lib/classes.list"))
                    .content()
                    .contains("io.fanstore.host.StoreComponent host.jar\n", "org.sqlite.JDBC sqlite-jdbc.jar\n")
                    .doesNotContain("PutCommand");
        }
    }

    @Test
    void theUserMayChooseAnotherGarbageCollector() {
        try (var fanstore = new Installation(folder).with("JAVA_OPTS", "-Xmx256m -XX:+UseG1GC")) {
            assertThat(fanstore.ok("--version")).startsWith("Fanstore ");
        }
    }

    @Test
    void aSignalCancelsTheCommandThatAHostWasStartedFor() throws IOException {
        try (var fanstore = new Installation(folder)) {
            Files.write(
                    folder.resolve("keys.csv"),
                    Stream.concat(Stream.of("id"), IntStream.range(0, 200_000).mapToObj(n -> "k" + n))
                            .toList());
            assertThat(fanstore.run("link"))
                    .matches(link -> link.status() == 1
                            && link.out().isEmpty()
                            && link.err().contains("no host is running"));
            Installation.Running importing = fanstore.start("import", "c", "keys.csv");
            await().pollInterval(Duration.ofMillis(5))
                    .atMost(Installation.PATIENCE)
                    .until(() -> Files.exists(fanstore.home().resolve("journal/staging-1.db")));

            importing.process().destroy();

            assertThat(importing.end().status()).isNotZero();
            assertThat(fanstore.ok("list")).isEmpty();
        }
    }

    @Test
    void commandsThatStartAtTheSameMomentAllSucceed() throws IOException {
        try (var fanstore = new Installation(folder)) {
            List<Installation.Running> puts = IntStream.range(0, 6)
                    .mapToObj(n -> fanstore.start("put", "c", "k" + n, "n:=" + n))
                    .toList();

            var creator = new Result(0, "", fanstore.newStoreNotice());
            assertThat(puts)
                    .extracting(Installation.Running::end)
                    .containsOnly(new Result(0, "", ""), creator)
                    .containsOnlyOnce(creator);
            assertThat(OutsideReader.text(fanstore.home(), "c")).hasSize(6);
            assertThat(fanstore.sh("fanstore export c | fanstore import d - 2>&1")
                            .out())
                    .contains("6");
        }
    }

    @Test
    void withNoBackEndTheStoreStillWorksAndStopEndsTheHost() {
        try (var fanstore = new Installation(folder)) {
            Installation.Running host = fanstore.serve();
            Result result =
                    fanstore.pipe("remove text\nremove xml\nforget xml\nput c k n:=1 --wait\nget c k\nbackends");

            assertThat(result.status()).as(result.err()).isZero();
            assertThat(result.out())
                    .contains("{\"n\":1}", "No back ends are running")
                    .containsPattern("text +text +absent")
                    .doesNotContainPattern("xml +xml");
            assertThat(fanstore.run("stop")).isEqualTo(new Result(0, "", ""));
            assertThat(host.end().status()).isZero();
            assertThat(fanstore.run("stop").err()).startsWith("no host is running");
        }
    }

    @Test
    void theShellAtATerminalCompletesAndRemembers() throws IOException {
        try (var fanstore = new Installation(folder)) {
            Programs.need("tmux");
            Files.writeString(folder.resolve("more people.csv"), "id\nalan turing\n");
            // The second shell has a terminal that reports no size.
            fanstore.sh(
                    TMUX + "new-session -d -x 150 -y 50 'fanstore; clear; echo again; stty rows 0 cols 0; fanstore'");
            try {
                type(fanstore, "''", "fanstore>");
                type(
                        fanstore,
                        "'put people ada born:=1815 --wait' Enter 'expo' Tab 'peo' Tab '--from x' Tab Enter",
                        "{\"born\":1815}");
                type(fanstore, "'import people mo' Tab Enter", "imported 1 record");
                type(fanstore, "'put peoples' Tab '!'", "fanstore> put peoples!");
                type(fanstore, "C-u 'repair tml' Tab '!'", "fanstore> repair tml!");
                type(fanstore, "C-u 'delete people a' Tab Tab '!'", "alan turing\nfanstore> delete people a!");
                type(fanstore, "C-u 'config http po' Tab '!'", "fanstore> config http port=!");
                type(fanstore, "C-u 'get people al' Tab Enter", "fanstore> get people 'alan turing'\n{");
                type(fanstore, "'put people alan -' Enter", "the shell is reading standard input");
                type(fanstore, "'export people --from xml' Enter", "fanstore>");
                type(fanstore, "C-d", "again\nFanstore on");
                type(fanstore, "''", "fanstore>");
                assertThat(type(fanstore, "Up", "fanstore> export people --from xml"))
                        .doesNotContainIgnoringCase("warning");
                fanstore.ok("stop");
            } finally {
                fanstore.sh(TMUX + "kill-server");
            }
        }
    }

    /** Presses keys, and returns the screen once it shows what is expected. */
    private static String type(Installation fanstore, String keys, String expected) {
        fanstore.sh(TMUX + "send-keys " + keys);
        return await().atMost(Installation.PATIENCE)
                .until(() -> fanstore.sh(TMUX + "capture-pane -p").out(), screen -> screen.contains(expected));
    }

    private static List<String> tcpSocketsOf(Process process) throws IOException {
        Path proc = Path.of("/proc/" + process.pid());
        var open = new HashSet<String>();
        try (DirectoryStream<Path> descriptors = Files.newDirectoryStream(proc.resolve("fd"))) {
            for (Path descriptor : descriptors) {
                try {
                    open.add(Files.readSymbolicLink(descriptor).toString());
                } catch (NoSuchFileException closedMeanwhile) {
                    // So it is no listening socket.
                }
            }
        }
        assertThat(open).anyMatch(target -> target.startsWith("socket:"));
        var tcp = new ArrayList<String>();
        for (Path table : List.of(proc.resolve("net/tcp"), proc.resolve("net/tcp6"))) {
            tcp.addAll(Files.exists(table) ? Files.readAllLines(table) : List.of());
        }
        return tcp.stream()
                .filter(line -> open.contains("socket:[" + line.strip().split(" +", -1)[9] + "]"))
                .toList();
    }
}
