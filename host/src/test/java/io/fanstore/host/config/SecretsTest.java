package io.fanstore.host.config;

import static org.assertj.core.api.Assertions.assertThat;

import io.fanstore.host.secrets.Secrets;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SecretsTest {

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "'  password = two words' | '  password = ****'",
                "db.Password<String> = x | db.Password<String> = ****",
                "{user=ada, api-key=k3y, table=t} | {user=ada, api-key=****, table=t}",
                "jdbc:postgresql://db/x?password=p4ss&ssl=true | jdbc:postgresql://db/x?password=****&ssl=true",
                "no route to postgres://ada:p@ss@db:5432/x | no route to postgres://ada:****@db:5432/x",
                "postgres://ada:${env:PW}@db | postgres://ada:${env:PW}@db",
                "password authentication failed at http://db:80/ | password authentication failed at http://db:80/"
            })
    void whatLooksSecretIsHiddenAndTheRestIsKept(String text, String masked) {
        assertThat(Secrets.mask(text)).isEqualTo(masked);
    }

    @Test
    void aValueFromTheEnvironmentIsHiddenWhereverItTurnsUp() throws ConfigException {
        new Checker(Map.of(), Map.of("WHO", "s3cr.t$x")).check(new ConfigText("p.cfg", "user=${env:WHO}"));

        assertThat(Secrets.mask("role \"s3cr.t$x\" is unknown")).isEqualTo("role \"****\" is unknown");
    }

    @Test
    void eachLineOfALongerSecretIsHiddenOnItsOwn() {
        Secrets.remember("first/half\nsecond/half");

        assertThat(Secrets.mask("second/half\n")).isEqualTo("****\n");
    }
}
