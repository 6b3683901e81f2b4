package io.fanstore.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the shell and the log show of secrets, on a host that the tests share. */
class SecretsIT {

    private static final String FROM_ENVIRONMENT = "from-the-environment";
    private static final String LITERAL = "literal-secret";
    private static final String COMMAND = """
            <property name="osgi.command.scope" value="probe"/>
            <property name="osgi.command.function" value="run"/>
            <service><provide interface="java.lang.Runnable"/></service>""";

    @TempDir
    static Path folder;

    private static Installation fanstore;

    @BeforeAll
    static void start() throws IOException {
        var site = new Site(folder);
        site.configure("leaky", "refuse=${env:DB_SECRET}");
        site.configure("quiet", "password=" + LITERAL + "\nlogin=${env:DB_SECRET}");
        site.drop("leaky.jar", Plugin.named("leaky", "1").component());
        site.drop("quiet.jar", Plugin.named("quiet", "1").component("", COMMAND));
        site.drop("loud.jar", Plugin.named("loud", "1").activator().fault("start throws " + LITERAL));
        fanstore = new Installation(folder).with("DB_SECRET", FROM_ENVIRONMENT);
        fanstore.serve();
    }

    @AfterAll
    static void stop() {
        fanstore.close();
    }

    @Test
    void fanstoresOwnCommandsAndItsLogHideThem() throws IOException {
        assertThat(shown("bundles", "config")).contains("refused with ****", "${env:DB_SECRET}", "password");

        assertThat(Files.readString(fanstore.home().resolve("log/fanstore.0.log")))
                .contains("refused with ****", "Caused by: java.io.IOException: no licence key ****")
                .doesNotContain(FROM_ENVIRONMENT, LITERAL);
    }

    @Test
    void whatFelixsCommandsReturnOrPrintIsMasked() {
        assertThat(shown("scr:info quiet")).containsPattern("login<String> = \\*{4}");
        assertThat(shown("inspect capability service")).contains("login = ****", "password = ****");
        assertThat(shown("probe:run")).contains("login = ****", "password = ****");
        assertThat(fanstore.ok("probe:run")).contains("login = ****");
    }

    @Test
    void theyAreMaskedBeforeAPipeOrAFile() throws IOException {
        assertThat(shown("scr:info quiet | grep login")).containsPattern("login<String> = \\*{4}");
        assertThat(shown("scr:info quiet | grep " + LITERAL)).isBlank();
        assertThat(shown("inspect capability service | grep " + FROM_ENVIRONMENT))
                .isBlank();

        assertThat(shown("run | grep " + FROM_ENVIRONMENT)).isBlank();

        shown("probe:run > settings.txt");

        assertThat(Files.readString(folder.resolve("settings.txt")))
                .contains("login = ****")
                .doesNotContain(FROM_ENVIRONMENT, LITERAL);
    }

    @Test
    void whatAScriptOrCatShowsIsMasked() {
        assertThat(shown("cat home/etc/quiet.cfg | grep password")).contains("password=****");
        assertThat(shown("show = { inspect capability service }", "show | grep login"))
                .contains("login = ****");
    }

    @Test
    void aRecordThatLooksSecretComesOutWhole() {
        String result = shown(
                "put notes k 'text=password=mine'",
                "export notes | grep text",
                "echo first; store:export notes",
                "cat home/etc/quiet.cfg");

        assertThat(result.lines().filter(line -> line.contains("{\"text\":\"password=mine\"}")))
                .hasSize(2);
        assertThat(result).contains("password=****");
    }

    /** Returns all that the shell shows for some lines, which never holds a secret. */
    private static String shown(String... lines) {
        Installation.Result result = fanstore.pipe(String.join("\n", lines) + "\n");
        String shown = result.out() + result.err();
        assertThat(shown).doesNotContain(FROM_ENVIRONMENT, LITERAL);
        return shown;
    }
}
