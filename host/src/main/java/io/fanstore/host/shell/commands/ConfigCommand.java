package io.fanstore.host.shell.commands;

import io.fanstore.host.config.ConfigFolder;
import io.fanstore.host.config.ConfigView;
import io.fanstore.host.deploy.DeployFolder;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "config", description = "Shows the settings in etc/, or changes them and writes the file.")
final class ConfigCommand implements StoreCommand {

    private final ConfigFolder config;
    private final DeployFolder deploy;

    @Parameters(
            index = "0",
            arity = "0..1",
            paramLabel = "PID",
            description = "A pid, or a short name such as host, xml or xml~audit.")
    @Nullable
    String name;

    @Parameters(index = "1..*", paramLabel = "NAME=VALUE", description = "Settings to write.")
    List<String> assignments = new ArrayList<>();

    @Option(names = "--unset", paramLabel = "NAME", description = "Takes a setting out of the file.")
    List<String> unset = new ArrayList<>();

    @Option(names = "--delete", description = "Deletes the file, and with it a named instance.")
    boolean delete;

    ConfigCommand(ConfigFolder config, DeployFolder deploy) {
        this.config = config;
        this.deploy = deploy;
    }

    @Override
    public int run(Terminal terminal) throws IOException, InterruptedException {
        boolean edits = !assignments.isEmpty() || !unset.isEmpty();
        if (delete && edits) {
            throw new UsageException("--delete goes with a pid alone");
        }
        if (name == null && (delete || edits)) {
            throw new UsageException("name the pid to change");
        }
        deploy.refresh();
        if (name == null) {
            return showAll(terminal);
        }
        String pid = config.pid(name);
        if (delete) {
            if (!config.delete(pid)) {
                throw new IOException("there is no file etc/" + pid + ".cfg: run `config` to see what there is");
            }
        } else if (edits) {
            config.edit(pid, settings(), unset);
        } else {
            return show(config.view(pid), terminal);
        }
        deploy.refresh();
        terminal.println((delete ? "deleted" : "wrote") + " etc/" + pid + ".cfg");
        if (!delete) {
            sayIfNotInUse(config.view(pid), terminal);
        }
        return DONE;
    }

    private Map<String, String> settings() {
        var settings = new LinkedHashMap<String, String>();
        for (String assignment : assignments) {
            String[] halves = assignment.split("=", 2);
            if (halves.length < 2) {
                throw new UsageException("write each setting as NAME=VALUE");
            }
            settings.put(halves[0], halves[1]);
        }
        return settings;
    }

    private int showAll(Terminal terminal) throws IOException {
        var table = new Table("PID", "SETTING", "VALUE", "FROM");
        var views = new ArrayList<ConfigView>();
        for (String pid : config.pids()) {
            views.add(config.view(pid));
        }
        for (ConfigView view : views) {
            view.settings().forEach(setting -> table.add(view.pid(), setting.name(), setting.value(), origin(setting)));
        }
        table.print(terminal);
        views.forEach(view -> sayIfNotInUse(view, terminal));
        List<String> problems = config.problems();
        problems.forEach(terminal::say);
        return problems.isEmpty() ? DONE : REFUSED;
    }

    private int show(ConfigView view, Terminal terminal) throws IOException {
        var table = new Table("SETTING", "VALUE", "FROM", "DESCRIPTION");
        view.settings()
                .forEach(setting -> table.add(setting.name(), setting.value(), origin(setting), setting.description()));
        table.print(terminal);
        if (!view.problem().isEmpty()) {
            terminal.say(view.problem());
            return REFUSED;
        }
        sayIfNotInUse(view, terminal);
        return DONE;
    }

    private void sayIfNotInUse(ConfigView view, Terminal terminal) {
        if (config.awaitsShippedBundle(view.pid())) {
            terminal.say("the settings of " + view.pid() + " take effect once its bundle is added");
        } else if (!view.described() && view.problem().isEmpty()) {
            terminal.say("no installed bundle declares the settings of " + view.pid()
                    + ", so they are not checked: add its bundle, or check the name");
        }
    }

    private static String origin(ConfigView.Setting setting) {
        return setting.set() ? "file" : "default";
    }
}
