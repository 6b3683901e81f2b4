package io.fanstore.host.home;

import io.fanstore.api.backend.BackendSettings;
import io.fanstore.host.secrets.MaskedLog;
import java.nio.file.Path;
import org.osgi.framework.BundleContext;

/**
 * The home folder and its layout.
 *
 * @param root the folder itself
 */
public record Home(Path root) {

    /** The framework property that names the folder of the jars that come with Fanstore, which is outside the home. */
    public static final String SHIPPED_PROPERTY = "fanstore.shipped";

    /** Finds the home folder of a framework. */
    public static Home of(BundleContext context) {
        return new Home(BackendSettings.home(context::getProperty));
    }

    public Path deploy() {
        return root.resolve("deploy");
    }

    public Path etc() {
        return root.resolve("etc");
    }

    public Path data() {
        return root.resolve("data");
    }

    /** Where records are kept that a repair, a restore or a catch-up has replaced. */
    public Path aside() {
        return data().resolve(".aside");
    }

    /** What the host remembers between runs. Unlike the cache, it cannot be made again. */
    public Path state() {
        return root.resolve("state");
    }

    public Path journal() {
        return root.resolve("journal");
    }

    /** What can be made again, and may be deleted while the host is stopped. */
    public Path cache() {
        return root.resolve("cache");
    }

    /** The log's files, which may be deleted while the host is stopped. */
    public Path logs() {
        return root.resolve("log");
    }

    /** The launcher's lock and socket. */
    public Path run() {
        return root.resolve("run");
    }

    /** Returns this home's log. Its name differs by home, so that two in one process write to their own files. */
    public System.Logger log() {
        return new MaskedLog(
                System.getLogger("io.fanstore.home." + root.toString().replace('.', '_')));
    }
}
