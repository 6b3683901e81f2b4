package io.fanstore.host.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.host.folders.Stamp;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.osgi.framework.Version;

class PlanTest {

    private static final Jar V1 = jar("1", false);
    private static final Jar V2 = jar("2", false);
    private static final Jar V3 = jar("3", false);
    private static final Jar LIBRARY_1 = jar("1", true);
    private static final Jar LIBRARY_2 = jar("2", true);

    @Test
    void theNewestVersionRunsWhateverItsFileIsCalled() {
        var plan = new Plan(List.of(file("z.jar", V1), file("a.jar", V2)), List.of(V1), Set.of());

        assertThat(plan.wanted()).containsExactly(V2);
        assertThat(plan.fallbacks(V2)).containsExactly(V1);
    }

    @Test
    void ofTwoBuildsOfOneVersionTheLaterFileRuns() {
        var rebuilt = new Jar("rebuilt", V1.name(), V1.version(), false, V1.copy());
        var later = new DeployFile.Usable("a.jar", new Stamp(2, ""), rebuilt);

        assertThat(new Plan(List.of(later, file("b.jar", V1)), List.of(V1), Set.of()).wanted())
                .containsExactly(rebuilt);
    }

    @Test
    void overwritingWithAnOlderVersionDowngrades() {
        assertThat(new Plan(List.of(file("a.jar", V1)), List.of(V2), Set.of()).wanted())
                .containsExactly(V1);
    }

    @Test
    void aRejectedUpgradeGivesWayToTheLastGoodVersionRatherThanAnOlderFile() {
        var plan = new Plan(List.of(file("a.jar", V3), file("old.jar", V1)), List.of(V2), Set.of(V3.sum()));

        assertThat(plan.wanted()).containsExactly(V2);
        assertThat(plan.fallbacks(V2)).isEmpty();
    }

    @Test
    void aStalledCopyKeepsTheVersionThatItOverwroteRatherThanAnOlderFile() {
        assertThat(new Plan(List.of(stalled(), file("old.jar", V1)), List.of(V2), Set.of()).wanted())
                .containsExactly(V2);
    }

    @Test
    void aBundleWithNoFileDoesNotRun() {
        assertThat(new Plan(List.of(), List.of(V1, LIBRARY_1), Set.of()).wanted())
                .isEmpty();
    }

    @Test
    void librariesStandSideBySide() {
        var plan = new Plan(List.of(file("a.jar", LIBRARY_1), file("b.jar", LIBRARY_2)), List.of(), Set.of());

        assertThat(plan.wanted()).containsExactly(LIBRARY_2, LIBRARY_1);
    }

    @Test
    void anOverwrittenLibraryComesBackOnlyIfItsSuccessorIsRejected() {
        List<DeployFile> files = List.of(file("a.jar", LIBRARY_2));

        assertThat(new Plan(files, List.of(LIBRARY_1), Set.of()).wanted()).containsExactly(LIBRARY_2);
        assertThat(new Plan(files, List.of(LIBRARY_1), Set.of(LIBRARY_2.sum())).wanted())
                .containsExactly(LIBRARY_1);
    }

    @Test
    void twoVersionsOfABundleThatRunsCodeAreNeverWantedTogether() {
        var random = new Random(3);
        for (int round = 0; round < 500; round++) {
            List<Jar> jars = List.of(V1, V2, V3);
            var files = new ArrayList<DeployFile>();
            jars.stream().filter(jar -> random.nextBoolean()).forEach(jar -> files.add(file(jar.sum(), jar)));
            if (random.nextBoolean()) {
                files.add(stalled());
            }
            List<Jar> good = jars.stream().filter(jar -> random.nextBoolean()).toList();
            Set<String> rejected = jars.stream()
                    .filter(jar -> !good.contains(jar) && random.nextBoolean())
                    .map(Jar::sum)
                    .collect(Collectors.toSet());

            Set<Jar> wanted = new Plan(files, good, rejected).wanted();

            assertThat(wanted)
                    .hasSizeBetween(files.isEmpty() || good.isEmpty() ? 0 : 1, 1)
                    .noneMatch(jar -> rejected.contains(jar.sum()));
        }
    }

    private static Jar jar(String version, boolean library) {
        return new Jar("sum" + version, "example", Version.parseVersion(version), library, Path.of(version));
    }

    private static DeployFile file(String name, Jar jar) {
        return new DeployFile.Usable(name, new Stamp(1, ""), jar);
    }

    private static DeployFile stalled() {
        return new DeployFile.Unusable("a.jar", Problem.waiting("is incomplete", "wait"), "", Set.of("example"));
    }
}
