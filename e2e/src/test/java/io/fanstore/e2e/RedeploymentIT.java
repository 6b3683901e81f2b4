package io.fanstore.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.ref.WeakReference;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.osgi.framework.Bundle;
import org.osgi.framework.wiring.BundleWiring;

class RedeploymentIT {

    private static final String XML = "io.fanstore.backend.xml";
    private static final int WARM_UP = 5;
    private static final int REDEPLOYMENTS = 100;

    /** What comes and goes by itself, such as a timer's thread or a part being written. A leak would be a hundred. */
    private static final int SLACK = 5;

    private final List<WeakReference<Bundle>> bundles = new ArrayList<>();

    @Test
    void aHundredRedeploymentsUnderLoadLoseNoWriteAndLeakNothing(@TempDir Path folder) throws Exception {
        var loaders = new ArrayList<WeakReference<ClassLoader>>();
        try (var site = new Site(folder).start();
                var writer = new SteadyWriter(site.storage(), "load")) {
            redeploy(site, 0, WARM_UP, loaders);
            int threads = threads();
            long files = openFiles();

            redeploy(site, WARM_UP, REDEPLOYMENTS, loaders);

            writer.assertAllReach(site, "xml");
            Site.soon().untilAsserted(() -> {
                System.gc();
                assertThat(loaders).filteredOn(loader -> loader.get() != null).hasSizeLessThanOrEqualTo(2);
                assertThat(bundles).filteredOn(bundle -> bundle.get() != null).hasSizeLessThanOrEqualTo(2);
                assertThat(threads()).isLessThanOrEqualTo(threads + SLACK);
                assertThat(openFiles()).isLessThanOrEqualTo(files + SLACK);
            });
            assertThat(site.home().resolve("state/bundles").toFile().list()).hasSize(2);
        }
    }

    private void redeploy(Site site, int first, int times, List<WeakReference<ClassLoader>> loaders)
            throws IOException {
        Plugin plugin = Plugin.backend("xml");
        for (int build = first; build < first + times; build++) {
            site.deploy("backend-xml.jar", plugin.version("90.0." + build));
            assertThat(site.activeVersions(XML)).containsExactly("90.0." + build);
            // Each version writes, so that each has had its chance to leak.
            site.ok("put", "builds", "latest", "n:=" + build, "--wait");
            bundles.add(new WeakReference<>(site.bundles(XML).get(0)));
            loaders.add(new WeakReference<>(
                    site.bundles(XML).get(0).adapt(BundleWiring.class).getClassLoader()));
        }
    }

    private static int threads() {
        return Thread.getAllStackTraces().size();
    }

    private static long openFiles() {
        var system = (com.sun.management.UnixOperatingSystemMXBean)
                java.lang.management.ManagementFactory.getOperatingSystemMXBean();
        return system.getOpenFileDescriptorCount();
    }
}
