package io.fanstore.host.deploy;

import io.fanstore.host.config.ConfigFolder;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.osgi.framework.Bundle;

/**
 * Makes the conditions on which a rejected jar is tried again. Trying again may interrupt the version that runs, so each
 * condition is a change that bears on the cause.
 */
final class Retries {
    private final ConfigFolder config;
    private final Components components;
    private final Set<String> retriedForServices = new HashSet<>();
    private Object bundles = List.of();
    private Object bundlesWhenSettled = bundles;

    Retries(ConfigFolder config, Components components) {
        this.config = config;
        this.components = components;
    }

    /** Takes a value that changes whenever a bundle is added, replaced or removed. */
    void bundlesAre(Object present) {
        if (!bundles.equals(present)) {
            bundles = present;
            retriedForServices.clear();
        }
    }

    /** Notes that no bundle is starting or stopping. */
    void settled() {
        bundlesWhenSettled = bundles;
    }

    BooleanSupplier whenBundlesChange() {
        Object then = bundles;
        return () -> !then.equals(bundles);
    }

    /** For a jar that started badly: when its settings are edited, or the services that it lacked have come. */
    BooleanSupplier whenSettingsOrServicesChange(Jar jar, Health health) {
        BooleanSupplier settingsChanged = whenSettingsChange(health);
        List<String> services = health.missingServices();
        // Once only: the service may come from the old version itself, and go whenever the new one is tried.
        String attempt = jar.sum() + services;
        return () -> settingsChanged.getAsBoolean()
                || (!services.isEmpty()
                        && services.stream().allMatch(components::isPresent)
                        && retriedForServices.add(attempt));
    }

    /**
     * For a jar whose back end's name is taken: when its settings are edited, or one of the other bundles has gone for good.
     * If it were tried while the name's owner is only being upgraded, it would take the name.
     */
    BooleanSupplier whenNameMayBeFree(Health health, List<Bundle> possibleOwners) {
        BooleanSupplier settingsChanged = whenSettingsChange(health);
        return () -> (bundlesWhenSettled.equals(bundles)
                        && possibleOwners.stream().anyMatch(bundle -> bundle.getState() == Bundle.UNINSTALLED))
                || settingsChanged.getAsBoolean();
    }

    private BooleanSupplier whenSettingsChange(Health health) {
        Object then = config.revision(health.pids());
        return () -> !then.equals(config.revision(health.pids()));
    }
}
