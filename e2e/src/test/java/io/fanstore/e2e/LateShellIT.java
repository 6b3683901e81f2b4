package io.fanstore.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.osgi.framework.BundleContext;

/** The order that the first start of a Karaf takes only sometimes. */
class LateShellIT {

    private static final String PUT = "(&(osgi.command.scope=store)(osgi.command.function=put))";

    @Test
    void theCommandsAppearWhenGogoArrivesAfterTheHost(@TempDir Path folder) throws Exception {
        try (var site = new Site(folder).start()) {
            BundleContext context = site.hostContext();
            assertThat(context.getAllServiceReferences(null, PUT)).isNull();

            // Its activator would take over this JVM's standard streams.
            Plugin gogo = Plugin.shipped("system/org.apache.felix.gogo.runtime.jar")
                    .without("Bundle-Activator")
                    .without("Require-Capability");
            context.installBundle("gogo", new ByteArrayInputStream(gogo.bytes()))
                    .start();

            Site.soon()
                    .untilAsserted(() -> assertThat(context.getAllServiceReferences(null, PUT))
                            .hasSize(1));
        }
    }
}
