package io.fanstore.host.config;

import io.fanstore.api.backend.Connection;
import io.fanstore.host.secrets.Secrets;
import io.fanstore.host.support.PaceSettings;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;

/**
 * One configuration, to show. It holds no secret.
 *
 * @param pid the name of its file, without {@code .cfg}
 * @param settings those in force
 * @param problem why the file is not in force as it stands, or empty
 * @param described whether a bundle that is installed, or that comes with Fanstore, declares its settings
 */
public record ConfigView(String pid, List<Setting> settings, String problem, boolean described) {

    /**
     * One setting.
     *
     * @param name what a file calls it
     * @param value as it is written, or the default
     * @param set whether it comes from the file
     * @param description what it is for, or empty
     */
    public record Setting(String name, String value, boolean set, String description) {}

    /** The host reads these for every back end, so no bundle declares them. */
    private static final List<Setting> OF_PACE = List.of(
            new Setting(
                    Connection.WRITE_BUDGET,
                    PaceSettings.DEFAULT.writeBudget() / 1_000_000 + "MB",
                    false,
                    "The bytes a second that it should write at most, or unlimited"),
            new Setting(
                    Connection.MAX_LAG,
                    PaceSettings.DEFAULT.maxLag().toSeconds() + "s",
                    false,
                    "For how long its copy may lack a write; this wins over write-budget"));

    static ConfigView of(String pid, Selection selection, Checker checker) throws ConfigException {
        String file = pid + ConfigText.EXTENSION;
        var settings = new TreeMap<String, Setting>();
        if (Pids.isBackend(pid) && checker.knows(pid)) {
            OF_PACE.forEach(setting -> settings.put(setting.name(), setting));
        }
        for (Attribute attribute : checker.attributes(pid)) {
            String value = Secrets.shown(attribute.fallback(), attribute.isSecret());
            settings.put(attribute.name(), new Setting(attribute.name(), value, false, attribute.description()));
        }
        Selection.InForce inForce = selection.byFile().get(file);
        for (ConfigText.Line line :
                inForce == null ? List.<ConfigText.Line>of() : inForce.text().settings()) {
            String value = Secrets.shown(line.value(), checker.isSecret(pid, line.name()));
            String description = Optional.ofNullable(settings.get(line.name()))
                    .map(Setting::description)
                    .orElse("");
            settings.put(line.name(), new Setting(line.name(), value, true, description));
        }
        return new ConfigView(
                pid, List.copyOf(settings.values()), selection.problems().getOrDefault(file, ""), checker.knows(pid));
    }
}
