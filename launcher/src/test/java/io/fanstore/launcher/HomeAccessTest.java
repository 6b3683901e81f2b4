package io.fanstore.launcher;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HomeAccessTest {
    @Test
    void aFileThatAnotherHostIsJustReplacingDoesNotCountAsAnotherUsers(@TempDir Path home) throws Exception {
        Path state = Files.createDirectory(home.resolve("state"));
        var running = new AtomicBoolean(true);
        var otherHost = new FutureTask<>(() -> {
            while (running.get()) {
                Files.move(Files.createFile(state.resolve("draft")), state.resolve("store.json"), ATOMIC_MOVE);
            }
            return true;
        });
        new Thread(otherHost).start();

        try {
            for (int i = 0; i < 10_000; i++) {
                HomeAccess.requireOwn(new HomeFolder(home));
            }
        } finally {
            running.set(false);
            otherHost.get();
        }
    }
}
