package io.fanstore.http;

import io.fanstore.api.backend.BackendSettings;
import java.util.Optional;
import org.osgi.framework.Bundle;
import org.osgi.framework.FrameworkUtil;
import org.slf4j.ILoggerFactory;
import org.slf4j.jul.JULServiceProvider;

/**
 * Sends what this bundle and its Jetty log to the home's log, and never to the console of an application that embeds the
 * host.
 *
 * <p>The bundle's private copy of SLF4J finds this class through {@code META-INF/services}. Each host loads the bundle
 * anew, so a static field belongs to one home.
 */
public final class HomeLog extends JULServiceProvider {

    /** The logger to which the launcher attaches the home's file. Outside a framework, as in a test, there is no home. */
    static final String NAME = Optional.ofNullable(FrameworkUtil.getBundle(HomeLog.class))
            .map(Bundle::getBundleContext)
            .map(context -> BackendSettings.home(context::getProperty).toString())
            .map(home -> "io.fanstore.home." + home.replace('.', '_'))
            .orElse(HomeLog.class.getPackageName());

    @Override
    public ILoggerFactory getLoggerFactory() {
        ILoggerFactory loggers = super.getLoggerFactory();
        return name -> loggers.getLogger(NAME + "." + name);
    }
}
