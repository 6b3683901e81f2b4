package io.fanstore.host.config;

/** How the name of a file becomes a pid of Configuration Admin. */
final class Pids {

    /** Its settings are named after collections, and list the fields to index. */
    static final String INDEX = "fanstore.index";

    static final String HTTP = "fanstore.http";
    static final String HTTP_FILE = HTTP + ConfigText.EXTENSION;

    private static final String BACKEND = "fanstore.backend.";

    private Pids() {}

    /** Checks the name of a file without its extension, and returns the pid that it is delivered as. */
    static String of(String name) throws ConfigException {
        String file = name + ConfigText.EXTENSION;
        if (!name.matches("\\w[\\w.$-]*(~[\\w.-]+)?")) {
            throw new ConfigException(
                    file, 0, "name the file <pid>.cfg or <pid>~<name>.cfg, in letters, digits and . _ -");
        }
        if (name.startsWith(INDEX + "~")) {
            throw new ConfigException(file, 0, "all indexes are in one file; name it " + INDEX + ConfigText.EXTENSION);
        }
        if (!isBackend(name)) {
            return name;
        }
        if (!name.contains("~")) {
            return defaultInstance(name);
        }
        if (!instance(name).matches("[a-z0-9][a-z0-9_-]{0,63}")) {
            throw new ConfigException(
                    file, 0, "a back end's name has up to 64 lower-case letters, digits, _ and -; rename the file");
        }
        if (name.equals(defaultInstance(name))) {
            throw new ConfigException(
                    file, 0, "that is the default instance; name the file " + base(name) + ConfigText.EXTENSION);
        }
        return name;
    }

    /** A component cannot have both a plain configuration and named ones, so a back end's default has a name too. */
    static String defaultInstance(String pid) {
        return base(pid) + "~" + type(pid);
    }

    static boolean isBackend(String pid) {
        return pid.startsWith(BACKEND);
    }

    static String ofBackend(String type) {
        return BACKEND + type;
    }

    static String type(String backendPid) {
        return base(backendPid).substring(BACKEND.length());
    }

    /** Returns a pid without {@code fanstore.} or {@code fanstore.backend.}, if {@code config} can expand it again. */
    static String shortName(String pid) {
        return pid.replaceFirst("^fanstore\\.(backend\\.)?(?=[^.~]+(~|$))", "");
    }

    /** Returns a pid without the name of the instance. */
    static String base(String pid) {
        return pid.split("~", 2)[0];
    }

    static String instance(String pid) {
        return pid.substring(pid.indexOf('~') + 1);
    }
}
