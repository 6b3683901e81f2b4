package io.fanstore.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import org.junit.jupiter.api.Assumptions;

/** Programs that some tests need and a developer's machine may lack. */
public final class Programs {
    private Programs() {}

    /** Finds a program on the path by any of its names. Without it the test is skipped, or in CI fails. */
    public static Path need(String... names) {
        Optional<Path> found = Arrays.stream(names)
                .flatMap(name -> Arrays.stream(
                                (System.getenv("PATH") + File.pathSeparator + "/usr/sbin").split(File.pathSeparator))
                        .map(folder -> Path.of(folder, name)))
                .filter(Files::isExecutable)
                .findFirst();
        if (found.isEmpty()) {
            String notice = names[0] + " is not on the path";
            assertThat(System.getenv("FANSTORE_REQUIRE_PROGRAMS")).as(notice).isNull();
            System.err.println("NOTICE: skipping a test, because " + notice);
            Assumptions.abort(notice);
        }
        return found.orElseThrow();
    }
}
