package io.fanstore.host.journal.postgres;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.SQLException;
import org.junit.jupiter.api.Test;
import org.postgresql.util.PSQLException;
import org.postgresql.util.ServerErrorMessage;

class FailureTest {
    /** The server translates the severity, and the driver adds the end of the connection as a second error. */
    @Test
    void anErrorThatEndsTheSessionMayFollowTheCommitInAnyLanguage() {
        var error = new PSQLException(new ServerErrorMessage("SPANIK\0C53100\0Mkein Platz\0"));
        assertThat(Failure.ofStatement(error, false).mayHaveCommitted()).isFalse();

        error.setNextException(new SQLException("An I/O error occurred", "08006"));

        assertThat(Failure.ofStatement(error, false).mayHaveCommitted()).isTrue();
    }
}
