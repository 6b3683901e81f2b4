package io.fanstore.host.deploy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class JarStateTest {
    private static final JarState INSTALLED = new JarState.Installed();
    private static final JarState STARTING = INSTALLED.starting(100);
    private static final JarState STOPPING = STARTING.returned().stopping(200);

    @Test
    void aJarCountsAsStartedFromTheStartOfThatCallUntilTheStartOfItsStop() {
        assertThat(List.of(STARTING, STARTING.returned(), STARTING.threw(new Error())))
                .allMatch(JarState::wasStarted);
        assertThat(List.of(INSTALLED, INSTALLED.checked(), STOPPING, STOPPING.returned()))
                .noneMatch(JarState::wasStarted);
    }

    @Test
    void aStartThatThrowsKeepsItsCauseUntilTheNextStart() {
        JarState failed = STARTING.threw(new IOException("no licence key"));

        assertThat(((JarState.Failed) failed).problem().cause()).isEqualTo("failed to start (no licence key)");
        assertThat(failed.starting(300).returned()).isEqualTo(new JarState.Started());
    }

    @Test
    void aStopThatThrowsHasStoppedTheJar() {
        assertThat(STOPPING.threw(new IOException())).isEqualTo(new JarState.Stopped());
    }

    @Test
    void aBusyJarTakesNoSecondCall() {
        for (JarState busy : List.of(STARTING, STOPPING)) {
            assertThatThrownBy(() -> busy.starting(300)).isInstanceOf(IllegalStateException.class);
            assertThatThrownBy(() -> busy.stopping(300)).isInstanceOf(IllegalStateException.class);
        }
    }

    @Test
    void aJarIsStoppedOnceAndCheckedOnce() {
        assertThat(STOPPING.returned().canStop()).isFalse();
        assertThatThrownBy(INSTALLED.checked()::checked).isInstanceOf(IllegalStateException.class);
    }

    @Test
    void aCallIsOverdueOnlyAfterTheLimit() {
        var busy = (JarState.Busy) STARTING;

        assertThat(busy.isOverdue(150, Duration.ofNanos(50))).isFalse();
        assertThat(busy.isOverdue(151, Duration.ofNanos(50))).isTrue();
    }
}
