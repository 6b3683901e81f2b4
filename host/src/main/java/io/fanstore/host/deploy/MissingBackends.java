package io.fanstore.host.deploy;

import io.fanstore.api.admin.BundleStatus;
import io.fanstore.api.backend.BackendSettings;
import io.fanstore.api.backend.Connection;
import io.fanstore.host.follow.AbsenceCauses.Cause;
import io.fanstore.host.home.Home;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.osgi.framework.Bundle;

/** Finds the jar that is to blame when a known back end is not running. */
record MissingBackends(Report report, Home home) {
    Optional<Cause> causeOf(String name, String type) {
        return report.installed().stream()
                .flatMap(one -> one.health().components().stream()
                        .filter(component -> isBackend(component.properties(), name))
                        .map(component -> new Cause(component.problem().sentence(one.file()), true)))
                .findFirst()
                .or(() -> report.files().stream()
                        .filter(file -> isNamedAfter(file, type))
                        .flatMap(file -> whyItDoesNotRun(file).stream())
                        .findFirst());
    }

    private boolean isBackend(Map<String, Object> properties, String name) {
        return properties.containsKey(Connection.TYPE)
                && BackendSettings.of(properties, property -> home.root().toString())
                        .name()
                        .equals(name);
    }

    /** A bundle that does not run has no components to look at, so its names are all there is to go by. */
    private static boolean isNamedAfter(DeployFile file, String type) {
        return Shipped.shortName(file.file()).equals(type)
                || file.symbolicNames().stream()
                        .anyMatch(name -> ("." + name).replace('-', '.').endsWith("." + type.replace('-', '.')));
    }

    private Optional<Cause> whyItDoesNotRun(DeployFile file) {
        List<InstalledJar> versions = report.installed().stream()
                .filter(one -> file.symbolicNames().contains(one.jar().name()))
                .toList();
        // Where some components of the bundle are there and this back end is not, its settings have been taken away.
        if (versions.stream()
                .map(InstalledJar::health)
                .anyMatch(health -> health.grade() != Health.Grade.BROKEN
                        || !health.components().isEmpty())) {
            return Optional.empty();
        }
        boolean unresolved = versions.stream()
                .anyMatch(one ->
                        !one.isBusy() && one.bundle().getState() == Bundle.INSTALLED && !one.wasStoppedByOperator());
        return Optional.of(report.status(file, pids -> List.of()))
                .filter(status ->
                        status.state() != BundleStatus.State.ACTIVE && status.state() != BundleStatus.State.SUPERSEDED)
                .map(status -> new Cause(status.reason(), unresolved || status.state() == BundleStatus.State.FAILED));
    }
}
