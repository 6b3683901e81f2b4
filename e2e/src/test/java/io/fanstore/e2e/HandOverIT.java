package io.fanstore.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.BackendStatus.State;
import io.fanstore.e2e.FaultyBackend.Settings;
import io.fanstore.e2e.Installation.Result;
import io.fanstore.e2e.probe.FaultyConnection.Fault;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;

/** A back end is replaced or unused while a call to it, or a wait for it, is under way. */
class HandOverIT extends RecoveryFixture {
    @Test
    void aBackEndWhosePropertiesChangeDuringACallGetsNoOtherCallUntilThatHasEnded() throws Exception {
        startWithFaulty(Settings.CHANGE_IN_PLACE);
        hangInAWrite();

        site.ok("config", FaultyBackend.PID, "tags=changed");
        site.ok("put", "c", "k", "v=newer");

        Site.soon().until(() -> status("faulty").tags().contains("changed"));
        exited(1, site.run("sync", "--timeout", "0.2"));
        assertThat(faulty.overlaps()).isEmpty();
        assertThat(status("faulty").state()).isEqualTo(State.FAILING);
        assertThat(site.ok("backends")).contains("stands by until a call");

        faulty.end(Fault.HANGS_BEFORE_WRITING);
        site.ok("sync");
        assertThat(faultyCopy()).containsEntry("k", document("newer"));
        assertThat(faulty.overlaps()).isEmpty();
    }

    @Test
    void aWaitGoesOnWhenItsBackEndIsReplacedAndEndsOnceTheSuccessorHasTheWrite() throws Exception {
        startWithFaulty(Settings.MAKE_A_NEW_INSTANCE);
        faulty.begin(Fault.FAILS_TO_WRITE);
        Future<Result> put = begin("put", "c", "k", "v:=1", "--wait", "--timeout", "90");
        faulty.awaitMet(Fault.FAILS_TO_WRITE);
        awaitAnotherFailure();

        site.ok("config", FaultyBackend.PID, "tags=changed");
        awaitAnotherFailure();
        assertThat(put).as("the wait, after a change of settings").isNotDone();
        faulty.deploy(Settings.MAKE_A_NEW_INSTANCE);
        awaitAnotherFailure();
        assertThat(put).as("the wait, after an upgrade").isNotDone();

        faulty.end(Fault.FAILS_TO_WRITE);
        exited(0, end(put));
        assertThat(faultyCopy()).containsEntry("k", document(1));
    }

    @Test
    void unuseFailsWhileACallMayStillWriteAndSucceedsOnceItHasEnded() throws Exception {
        startWithFaulty(Settings.CHANGE_IN_PLACE);
        hangInAWrite();

        assertThat(exited(1, site.run("unuse", "faulty", "--timeout", "0.1")).err())
                .contains("a call to it has not ended");

        Future<Result> again = begin("unuse", "faulty");
        faulty.end(Fault.HANGS_BEFORE_WRITING);
        exited(0, end(again));
        assertThat(faultyCopy()).containsEntry("k", document("older"));
        assertThat(status("faulty").state()).isEqualTo(State.UNUSED);
    }

    private void hangInAWrite() throws Exception {
        faulty.begin(Fault.HANGS_BEFORE_WRITING);
        site.ok("put", "c", "k", "v=older");
        faulty.awaitMet(Fault.HANGS_BEFORE_WRITING);
    }

    private void awaitAnotherFailure() throws Exception {
        faulty.begin(Fault.FAILS_TO_WRITE);
        faulty.awaitMet(Fault.FAILS_TO_WRITE);
    }
}
