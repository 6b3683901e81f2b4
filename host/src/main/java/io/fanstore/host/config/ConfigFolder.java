package io.fanstore.host.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fanstore.host.folders.Listing;
import io.fanstore.host.folders.Watch;
import io.fanstore.host.home.Durable;
import io.fanstore.host.home.Home;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Stream;

/** The folder {@code etc/}, as a service. It is registered once the files there at the start have been delivered. */
public final class ConfigFolder {

    /** A back end whose settings are wrong gets this property alone, with the reason. The host then does not call it.
     * So does the HTTP server where it might otherwise fall back to plain HTTP, and it then keeps its port closed. */
    public static final String HELD_BACK = "fanstore.held-back";

    /** An editor empties a file before it writes it, and an empty file would mean the defaults. */
    private static final Duration QUIET = Duration.ofMillis(100);

    private static final Duration PATIENCE = Duration.ofSeconds(6);

    private final Home home;
    private final Metatype metatype;
    private final ShippedSettings shipped;
    private final ConfigAdminSync configAdmin;
    private final Listing<Optional<Source>> folder;
    private final LastGood lastGood;
    private final Watch watch;
    private final Object editing = new Object();
    private volatile boolean stale = true;
    private volatile List<Source> sources = List.of();
    private volatile Selection selection;

    ConfigFolder(Home home, Metatype metatype, ShippedSettings shipped, ConfigAdminSync configAdmin)
            throws IOException {
        this.home = home;
        this.metatype = metatype;
        this.shipped = shipped;
        this.configAdmin = configAdmin;
        folder = new Listing<>(home.etc(), QUIET, Source.READER);
        lastGood = new LastGood(home.state().resolve("etc"));
        selection = new Selection(home, List.of(), lastGood, new Checker(Map.of(), Map.of()));
        watch = new Watch("fanstore-config", List.of(home.etc()), prompted -> pass(), home.log());
    }

    /** Waits, for a bounded time, until what is now in the folder has reached the components that it is for. */
    public void refresh() throws InterruptedException {
        watch.refresh(PATIENCE);
    }

    /** Returns what is wrong with the files for some pids and their instances. */
    public List<String> problems(Set<String> pids) {
        return selection.problems().entrySet().stream()
                .filter(problem -> pids.contains(Pids.base(problem.getKey().replaceFirst("(?i)\\.cfg(\\.txt)?$", ""))))
                .map(Map.Entry::getValue)
                .toList();
    }

    /** Returns what is wrong with any file. */
    public List<String> problems() {
        var problems = new ArrayList<>(selection.problems().values());
        if (configAdmin.isHeldUp()) {
            problems.add(
                    "a component has hung on a change of settings, and later changes wait behind it: undo that change and restart Fanstore");
        }
        return problems;
    }

    /** Returns a value that differs once the files for some pids have been edited. */
    public Object revision(Set<String> pids) {
        return sources.stream()
                .filter(source -> pids.contains(Pids.base(source.text().pid())))
                .toList();
    }

    /** Returns the pids that have a file, and Fanstore's own that could have one. */
    public SortedSet<String> pids() {
        var pids = new TreeSet<String>();
        metatype.schemas().keySet().stream()
                .filter(pid -> pid.startsWith("fanstore."))
                .forEach(pids::add);
        sources.stream()
                .map(Source::text)
                .filter(text -> text.file().endsWith(ConfigText.EXTENSION))
                .forEach(text -> pids.add(text.pid()));
        return pids;
    }

    /** Expands a short name, such as {@code host} or {@code xml~audit}, to a pid. */
    public String pid(String name) throws ConfigException {
        String given = name.replaceFirst("^(etc/)?(.*?)(\\.cfg)?$", "$2");
        Set<String> known = new HashSet<>(metatype.schemas().keySet());
        known.addAll(shipped.schemas().keySet());
        pids().forEach(pid -> known.add(Pids.base(pid)));
        return Stream.of(given, "fanstore." + given, Pids.ofBackend(given))
                .filter(pid ->
                        known.contains(Pids.base(pid)) || Pids.base(given).contains("."))
                .findFirst()
                .orElseThrow(() -> new ConfigException("no installed bundle has settings called " + name
                        + ": add the bundle first, or give a full pid, as in fanstore.http or "
                        + Pids.ofBackend("xml~audit")));
    }

    public ConfigView view(String pid) throws ConfigException {
        return ConfigView.of(pid, selection, checker(pid));
    }

    /** Tells whether a pid is that of a bundle that comes with Fanstore and is not installed. */
    public boolean awaitsShippedBundle(String pid) {
        return !checker().knows(pid) && checker(pid).knows(pid);
    }

    /** Returns the names to offer for a pid: the short ones, or the full ones once some of {@code fanstore.} is typed. */
    public List<String> names(String typed) {
        return Stream.concat(pids().stream(), shipped.schemas().keySet().stream())
                .map(pid -> !typed.isEmpty() && pid.startsWith(typed) ? pid : Pids.shortName(pid))
                .toList();
    }

    /** Returns the names of the settings that a pid has or may have. */
    public List<String> settingNames(String pid) throws ConfigException {
        return Stream.concat(
                        view(pid).settings().stream().map(ConfigView.Setting::name),
                        Pids.isBackend(pid) ? Checker.OF_EVERY_BACKEND.stream() : Stream.empty())
                .distinct()
                .toList();
    }

    /**
     * Changes the file of a pid, and returns once that is in force.
     *
     * @throws ConfigException if the result would be refused, and then nothing is written
     */
    public void edit(String pid, Map<String, String> set, Collection<String> unset)
            throws IOException, InterruptedException {
        Pids.of(pid);
        Path file = home.etc().resolve(pid + ConfigText.EXTENSION);
        synchronized (editing) {
            refresh();
            boolean exists = Files.exists(file);
            ConfigText text = exists ? Source.text(file) : ConfigText.empty(pid);
            for (String name : unset) {
                text = text.with(name, null);
            }
            text = with(text, set);
            selection.tryOut(text, checker(pid));
            Durable.replace(
                    exists ? file.toRealPath() : file,
                    new ByteArrayInputStream(text.text().getBytes(UTF_8)));
            refresh();
        }
    }

    /** Reads the file of a pid as it is now, or if that has a fault, returns its last good settings. */
    public Map<String, Object> read(String pid) throws IOException {
        String file = pid + ConfigText.EXTENSION;
        try {
            return checker().check(Source.text(home.etc().resolve(file)));
        } catch (IOException e) {
            return Optional.ofNullable(selection.byFile().get(file))
                    .orElseThrow(() -> e)
                    .properties();
        }
    }

    /** Returns what a new file with these settings would give, or throws what is wrong with them. */
    public Map<String, Object> check(String pid, Map<String, String> settings) throws ConfigException {
        return checker().check(with(ConfigText.empty(pid), settings));
    }

    private static ConfigText with(ConfigText text, Map<String, String> settings) throws ConfigException {
        ConfigText changed = text;
        for (var setting : settings.entrySet()) {
            changed = changed.with(setting.getKey(), setting.getValue());
        }
        return changed;
    }

    /** Deletes the file of a pid, and returns whether there was one. */
    public boolean delete(String pid) throws IOException, InterruptedException {
        boolean deleted =
                pids().contains(pid) && Files.deleteIfExists(home.etc().resolve(pid + ConfigText.EXTENSION));
        refresh();
        return deleted;
    }

    /** Delivers what is there on the caller's thread, then follows changes. */
    void open() throws InterruptedException {
        try {
            Files.createDirectories(home.etc());
            pass();
        } catch (IOException e) {
            home.log().log(Level.WARNING, "Could not load " + home.etc(), e);
        }
        watch.start();
    }

    /** Has the files checked again, because what bundles declare may have changed. */
    void bundlesChanged() {
        stale = true;
    }

    void close() {
        watch.close();
    }

    private boolean pass() throws IOException, InterruptedException {
        if (folder.scan() || stale) {
            stale = false;
            try {
                load();
            } catch (IOException | RuntimeException e) {
                stale = true;
                throw e;
            }
        }
        return folder.settled();
    }

    private void load() throws IOException, InterruptedException {
        List<Source> present =
                folder.contents().values().stream().flatMap(Optional::stream).toList();
        // With no file there is nothing to check, and no XML parser need be loaded.
        var chosen =
                new Selection(home, present, lastGood, present.isEmpty() ? new Checker(Map.of(), Map.of()) : checker());
        configAdmin.deliver(chosen.deliveries());
        chosen.problems().values().stream()
                .filter(problem -> !selection.problems().containsValue(problem))
                .forEach(problem -> home.log().log(Level.WARNING, problem));
        selection = chosen;
        sources = present;
        lastGood.save(folder.contents().keySet());
    }

    /** Also knows the settings of one pid whose bundle comes with Fanstore, if that is not installed. */
    private Checker checker(String pid) {
        var schemas = new HashMap<>(metatype.schemas());
        schemas.computeIfAbsent(Pids.base(pid), base -> shipped.schemas().get(base));
        return new Checker(schemas, System.getenv());
    }

    private Checker checker() {
        return new Checker(metatype.schemas(), System.getenv());
    }
}
