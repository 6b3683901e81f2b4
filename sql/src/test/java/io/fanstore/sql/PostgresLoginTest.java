package io.fanstore.sql;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.ZoneId;
import java.util.List;
import java.util.TimeZone;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class PostgresLoginTest {
    @Test
    void duringSuchALoginOtherThreadsKeepTheirTimeZone() {
        TimeZone before = TimeZone.getDefault();
        TimeZone real = TimeZone.getTimeZone("America/New_York");
        TimeZone.setDefault(new PostgresLogin.NamedUtcOnThisThread(real));
        try {
            assertThat(TimeZone.getDefault().getID()).isEqualTo("UTC");
            assertThat(CompletableFuture.supplyAsync(() -> List.of(TimeZone.getDefault(), ZoneId.systemDefault()))
                            .join())
                    .isEqualTo(List.of(real, real.toZoneId()));
        } finally {
            TimeZone.setDefault(before);
        }
    }
}
