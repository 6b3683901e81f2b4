package io.fanstore.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.api.admin.BundleStatus;
import io.fanstore.api.backend.Connection;
import io.fanstore.e2e.probe.FaultyConnection;
import io.fanstore.e2e.probe.FaultyConnection.Fault;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Deploys a {@link FaultyConnection} as a real bundle, gives it its orders and reads its notes. */
final class FaultyBackend implements AutoCloseable {
    static final String NAME = "faulty";
    static final String PID = "fanstore.backend." + NAME;

    /** What a change of settings does to the component. */
    enum Settings {
        CHANGE_IN_PLACE,
        MAKE_A_NEW_INSTANCE
    }

    private static final String JAR = NAME + ".jar";

    private final Site site;
    private final Path folder;
    private int version;

    FaultyBackend(Site site) throws IOException {
        this.site = site;
        this.folder = Files.createDirectories(site.home().resolve(FaultyConnection.FOLDER));
    }

    /** Drops the bundle's next version into the deploy folder, which need not have a host. */
    void drop(Settings settings) throws IOException {
        String component = """
                <scr:component xmlns:scr="http://www.osgi.org/xmlns/scr/v1.4.0" name="%s" %s>
                  <implementation class="%s"/>
                  <property name="%s" value="%s"/>
                  <service><provide interface="%s"/></service>
                </scr:component>
                """.formatted(
                        PID,
                        settings == Settings.CHANGE_IN_PLACE ? "modified='modified'" : "",
                        FaultyConnection.class.getName(),
                        Connection.TYPE,
                        NAME,
                        Connection.class.getName());
        site.drop(
                JAR,
                Plugin.named(NAME, ++version + ".0.0")
                        .imports("io.fanstore.api,io.fanstore.api.backend,io.fanstore.backend.files,org.osgi.framework")
                        .code(FaultyConnection.class)
                        .entry("OSGI-INF/faulty.xml", component)
                        .header("Service-Component", "OSGI-INF/faulty.xml"));
    }

    /** Installs or upgrades the bundle on a running host. */
    void deploy(Settings settings) throws IOException {
        drop(settings);
        BundleStatus status = site.status(JAR);
        assertThat(site.activeVersions(NAME)).as(status::toString).containsExactly(version + ".0.0");
    }

    void begin(Fault fault) throws IOException {
        Files.deleteIfExists(folder.resolve(fault + ".met"));
        Files.writeString(folder.resolve(fault.name()), "");
    }

    void end(Fault fault) throws IOException {
        Files.deleteIfExists(folder.resolve(fault.name()));
    }

    /** Tells whether a call has met a fault since that began. */
    boolean hasMet(Fault fault) {
        return Files.exists(folder.resolve(fault + ".met"));
    }

    void awaitMet(Fault fault) {
        Site.soon().alias("a call meets " + fault).until(() -> hasMet(fault));
    }

    /** Returns a line for each call that began while another was under way. */
    List<String> overlaps() throws IOException {
        Path notes = folder.resolve("overlaps");
        return Files.exists(notes) ? Files.readAllLines(notes) : List.of();
    }

    /** Ends every fault, so that no call is left hanging. */
    @Override
    public void close() throws IOException {
        for (Fault fault : Fault.values()) {
            end(fault);
        }
    }
}
