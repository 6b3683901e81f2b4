package io.fanstore.host.config;

import io.fanstore.host.home.Home;
import java.nio.file.Files;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Which configurations are in force, given the files and their last good copies. */
final class Selection {

    /**
     * One configuration.
     *
     * @param pid what Configuration Admin calls it
     * @param text where it came from
     * @param properties what it holds
     */
    record InForce(String pid, ConfigText text, Map<String, Object> properties) {}

    /** A line that is meant to turn on TLS, however it is misspelled. No other setting of the server has these letters. */
    private static final Pattern TLS_LINE = Pattern.compile("(?im)^\\h*[\\w.-]*(cert|key|tls|ssl)");

    /** As an editor on Windows may save it. */
    private static final Pattern HTTP_FILE_MISNAMED = Pattern.compile("(?i)fanstore\\.http\\.cfg(\\.txt)?");

    private final Home home;
    private final Checker checker;
    private final Claims claims;
    private final boolean hasHttpFile;
    private final SortedMap<String, InForce> inForce = new TreeMap<>();
    private final SortedMap<String, String> problems = new TreeMap<>();

    /** Decides, and tells {@code lastGood} of the files that it accepts. */
    Selection(Home home, Collection<Source> sources, LastGood lastGood, Checker checker) {
        this.home = home;
        this.checker = checker;
        var pids = new HashSet<>(checker.schemas().keySet());
        sources.forEach(source -> pids.add(source.text().pid()));
        claims = new Claims(home, pids);
        hasHttpFile = sources.stream().anyMatch(source -> source.text().file().equals(Pids.HTTP_FILE));
        sources.forEach(source -> fallBack(source.text().file(), lastGood));
        // Twice, because one instance may move into a folder that another is leaving.
        for (int round = 0; round < 2; round++) {
            for (Source source : sources) {
                consider(source, lastGood);
            }
        }
    }

    /** Checks a text that is not in a file yet, against the others in force. */
    void tryOut(ConfigText text, Checker present) throws ConfigException {
        var taken = new Claims(
                home,
                Stream.concat(present.schemas().keySet().stream(), Stream.of(text.pid()))
                        .toList());
        inForce.values().forEach(one -> taken.hold(one.pid(), one.properties()));
        taken.take(Pids.of(text.pid()), text, present.check(text));
    }

    private InForce check(ConfigText text) throws ConfigException {
        String pid = Pids.of(text.pid());
        Map<String, Object> properties = checker.check(text);
        claims.take(pid, text, properties);
        return new InForce(pid, text, properties);
    }

    /** Returns what is in force for each file. */
    SortedMap<String, InForce> byFile() {
        return inForce;
    }

    /** Returns what is wrong with each file that is not in force as it stands. */
    SortedMap<String, String> problems() {
        return problems;
    }

    /** Returns the properties for each pid, with a back end's default instance before its named ones. */
    Map<String, Map<String, Object>> deliveries() {
        var deliveries = new LinkedHashMap<String, Map<String, Object>>();
        for (InForce one : inForce.values()) {
            // A named instance stands beside the default one, if that can do without settings.
            if (Pids.isBackend(one.pid())
                    && checker.attributes(one.pid()).stream().noneMatch(Attribute::required)) {
                deliveries.putIfAbsent(Pids.defaultInstance(one.pid()), Map.of());
            }
            deliveries.put(one.pid(), one.properties());
        }
        return deliveries;
    }

    private void fallBack(String file, LastGood lastGood) {
        Optional<ConfigText> checked = lastGood.checked(file);
        for (ConfigText text : Stream.concat(checked.stream(), lastGood.unchecked(file).stream())
                .toList()) {
            try {
                if (checked.equals(Optional.of(text))) {
                    var one = new InForce(Pids.of(text.pid()), text, checker.recheck(text));
                    claims.hold(one.pid(), one.properties());
                    inForce.put(file, one);
                } else {
                    inForce.put(file, check(text));
                }
            } catch (ConfigException noLongerGood) {
                // Not reported here: consider() reports the fault in the file as it is now.
                if (checked.isEmpty()
                        ? isNewDefaultInstance(text.pid())
                        : checked.get().equals(text)) {
                    holdBack(text, noLongerGood);
                }
            }
        }
    }

    /** Tells whether a pid is that of a back end which could run on its defaults, and never has. */
    private boolean isNewDefaultInstance(String pid) {
        return Pids.isBackend(pid)
                && !pid.contains("~")
                && Files.notExists(home.data().resolve(Pids.type(pid)));
    }

    /**
     * Keeps a back end from running, because on its default settings it would fill some other copy than the one that is
     * meant. This is for settings that were good and now lack a variable of the environment, and for settings that were
     * written before their bundle was installed and have proved wrong. The HTTP server is held back too, because its
     * defaults are plain HTTP.
     */
    private void holdBack(ConfigText text, ConfigException cause) {
        try {
            String pid = Pids.of(text.pid());
            if (Pids.isBackend(pid) || pid.equals(Pids.HTTP)) {
                holdBack(pid, text, cause);
            }
        } catch (ConfigException noPid) {
            // A file whose name is not a pid configures nothing.
        }
    }

    private void holdBack(String pid, ConfigText text, ConfigException cause) {
        inForce.put(
                text.file(),
                new InForce(pid, text, Map.of(ConfigFolder.HELD_BACK, String.valueOf(cause.getMessage()))));
    }

    /**
     * Tells whether a refused file must keep the HTTP server from listening. The defaults are plain HTTP, so they never
     * stand in for it. Nor do last good settings without TLS, if the file asks for it.
     */
    private boolean closesPort(ConfigText refused) {
        if (!refused.file().equals(Pids.HTTP_FILE)) {
            return !hasHttpFile && HTTP_FILE_MISNAMED.matcher(refused.file()).matches();
        }
        InForce earlier = inForce.get(refused.file());
        return earlier == null || (asksForTls(refused) && !asksForTls(earlier.text()));
    }

    private static boolean asksForTls(ConfigText text) {
        return TLS_LINE.matcher(text.text()).find();
    }

    private void consider(Source source, LastGood lastGood) {
        ConfigText text = source.text();
        try {
            if (!source.fault().isEmpty()) {
                throw new ConfigException(text.file(), 0, source.fault());
            }
            inForce.put(text.file(), check(text));
            lastGood.accept(text, checker.knows(text.pid()));
            problems.remove(text.file());
        } catch (ConfigException e) {
            if (closesPort(text)) {
                holdBack(Pids.HTTP, text, e);
            }
            InForce instead = inForce.get(text.file());
            if (instead == null && !checker.knows(text.pid()) && isNewDefaultInstance(text.pid())) {
                // Remembers that the file was here before its bundle, so that the back end is held back when that
                // comes.
                lastGood.accept(text, false);
            }
            problems.put(
                    text.file(),
                    e.getMessage() + " (" + (instead == null ? "the file is not used" : meanwhile(instead)) + ")");
        }
    }

    private static String meanwhile(InForce instead) {
        if (!instead.properties().containsKey(ConfigFolder.HELD_BACK)) {
            return "the last good settings stay in force";
        }
        return Pids.isBackend(instead.pid()) ? "the back end is held back" : "the port stays closed";
    }
}
