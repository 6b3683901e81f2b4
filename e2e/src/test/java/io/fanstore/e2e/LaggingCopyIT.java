package io.fanstore.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.BackendStatus.State;
import io.fanstore.api.Document;
import io.fanstore.e2e.FaultyBackend.Settings;
import io.fanstore.e2e.Installation.Result;
import io.fanstore.e2e.probe.FaultyConnection.Fault;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** A copy that is behind, has gone back in time or has gone altogether is never taken for a complete one. */
class LaggingCopyIT extends RecoveryFixture {
    /** More than a back end is given in its first call. */
    private static final int SEVERAL_PAGES = 3_000;

    @Test
    void aBackupThatIsMadeRightAfterALargeWriteHasEveryRecord() throws Exception {
        startWithFaulty(Settings.CHANGE_IN_PLACE);
        faulty.begin(Fault.WRITES_SLOWLY);
        Map<String, Document> expected = fill(SEVERAL_PAGES);

        Result unused = exited(0, site.run("unuse", "faulty"));

        try (Site other = newHomeWithTheCopy()) {
            other.ok("restore", "text");
            assertThat(records(other)).hasSameSizeAs(expected).isEqualTo(expected);
        }
        assertThat(unused.err()).isEmpty();
    }

    @Test
    void aRestoreFromACopyThatWasInTheMiddleOfACatchUpSaysSoAndNeedsConsent() throws Exception {
        startWithFaulty(Settings.CHANGE_IN_PLACE);
        site.ok("put", "c", "early", "v:=1", "--wait");
        faulty.begin(Fault.HANGS_AFTER_WRITING);
        fill(SEVERAL_PAGES);
        faulty.awaitMet(Fault.HANGS_AFTER_WRITING);
        Map<String, Document> inCopy = faultyCopy();
        assertThat(inCopy).hasSizeBetween(2, SEVERAL_PAGES);

        try (Site other = newHomeWithTheCopy()) {
            assertThat(exited(1, other.run("restore", "text")).err()).contains("middle of a catch-up", "--yes");
            exited(1, other.run("list"));
            assertThat(exited(0, other.run("restore", "text", "--yes")).err()).contains("middle of a catch-up");
            assertThat(records(other)).isEqualTo(inCopy);
        }
    }

    @Test
    void readingOrUnusingAFailingCopySaysWhatItLacks() throws Exception {
        startWithFaulty(Settings.CHANGE_IN_PLACE);
        site.ok("put", "c", "early", "v:=1", "--wait");
        faulty.begin(Fault.FAILS_TO_WRITE);
        fill(2);

        assertThat(exited(1, site.run("export", "c", "--from", "faulty")).err())
                .contains("faulty is behind the journal by 2 changes", "its disk is full");
        assertThat(exited(1, site.run("get", "c", "k0", "--from", "faulty")).err())
                .contains("faulty is behind", "not found");
        assertThat(exited(0, site.run("get", "c", "early", "--from", "faulty")).err())
                .contains("faulty is behind");
        assertThat(exited(0, site.run("unuse", "faulty")).err())
                .contains("faulty is behind the journal by 2 changes", "its disk is full");

        // An unused copy is not meant to be current, so it is exported as it is.
        Result exported = exited(0, site.run("export", "c", "--from", "faulty"));
        assertThat(exported.lines()).hasSize(1);
        assertThat(exported.err()).contains("faulty is behind");
    }

    @Test
    void anExportFromASlowCopyWaitsForItAndFailsIfTheTimeRunsOut() throws Exception {
        startWithFaulty(Settings.CHANGE_IN_PLACE);
        faulty.begin(Fault.WRITES_SLOWLY);
        fill(SEVERAL_PAGES);
        assertThat(site.ok("export", "c", "--from", "faulty").lines()).hasSize(SEVERAL_PAGES);

        faulty.begin(Fault.HANGS_BEFORE_WRITING);
        site.ok("put", "c", "late", "v:=1");
        try (var fanstore = new Installation(folder)) {
            Installation.Running export = fanstore.start("export", "c", "--from", "faulty", "--timeout", "0.1");
            Site.soon().until(() -> Files.size(export.errFile()) > 0);
            faulty.end(Fault.HANGS_BEFORE_WRITING);

            assertThat(exited(1, export.end()).err()).contains("faulty is behind the journal by 1 change");
        }
    }

    @Test
    void whatABackupHeldCanBeHadAfterItWasPutInPlaceOfACopyInUse() throws Exception {
        site.start();
        Map<String, Document> backedUp = fill(3);
        site.ok("unuse", "text");
        Mishaps.copyFolder(home.resolve("data/text"), folder.resolve("backup"));
        site.ok("use", "text");
        site.ok("delete", "c", "k0");
        site.ok("put", "c", "k1", "v=mistake", "--wait");
        site.close();
        Mishaps.copyFolder(folder.resolve("backup"), home.resolve("data/text"));

        Result restored = exited(0, site.start().run("restore", "text"));

        Matcher advice = Pattern.compile("run (import COLLECTION \\S+)").matcher(restored.err());
        assertThat(advice.find()).as(restored::toString).isTrue();
        site.ok(advice.group(1).replace("COLLECTION", "c").split(" "));
        assertThat(records(site)).isEqualTo(backedUp);
    }

    @Test
    void aCopyOnADiskThatIsNotMountedFailsUntilItReturnsOrIsRepaired() throws Exception {
        Path mountPoint = folder.resolve("mount");
        Path unmounted = folder.resolve("disk");
        site.configure("fanstore.backend.text", "directory=" + mountPoint.resolve("text"));
        site.start().ok("put", "c", "k0", "v:=0", "--wait");
        site.close();
        Files.move(mountPoint, unmounted);
        Files.createDirectory(mountPoint);

        site.start().ok("put", "c", "k1", "v:=1");
        assertTextHasGone(mountPoint);

        Files.move(unmounted.resolve("text"), mountPoint.resolve("text"));
        site.ok("sync");
        assertThat(OutsideReader.lines(mountPoint.resolve("text/c"))).isEqualTo(records(site));

        Files.move(mountPoint.resolve("text"), unmounted.resolve("text"));
        assertTextHasGone(mountPoint);
        site.ok("repair", "text");
        assertThat(status("text").state()).isEqualTo(State.IN_SYNC);
        assertThat(OutsideReader.lines(mountPoint.resolve("text/c"))).isEqualTo(records(site));
    }

    private void assertTextHasGone(Path mountPoint) {
        exited(1, site.run("sync", "--timeout", "0.3"));
        Site.soon().until(() -> status("text").state() != State.CATCHING_UP);
        assertThat(mountPoint).isEmptyDirectory();
        assertThat(status("text").state()).isEqualTo(State.FAILING);
        assertThat(status("text").reason()).contains(mountPoint.resolve("text").toString(), "repair text");
    }

    /** Starts a new home, in which the text back end finds the faulty back end's copy as it is now. */
    private Site newHomeWithTheCopy() throws Exception {
        var other = new Site(folder.resolve("other"));
        Mishaps.copyFolder(home.resolve("data/faulty"), other.home().resolve("data/text"));
        return other.start();
    }
}
