package io.fanstore.host.journal.postgres;

import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.sql.SQLException;
import java.util.List;
import org.postgresql.util.PSQLException;
import org.postgresql.util.ServerErrorMessage;

/**
 * One failed try at a statement.
 *
 * @param kind what it means for another try
 * @param cause the driver's exception
 */
record Failure(Kind kind, SQLException cause) {
    enum Kind {
        /** The server could not be reached, or is not one that takes writes. The statement has not run. */
        UNREACHABLE,
        /** The connection broke after the statement was sent, so it may have been committed. */
        BROKEN,
        /** The server said nothing for too long, so the statement may have been committed. */
        SILENT,
        /** The statement was rolled back, because another transaction was in its way. */
        BLOCKED,
        /** The statement was rolled back or the login refused, and another try would fare no better. */
        REFUSED
    }

    static Failure ofLogin(SQLException e) {
        return new Failure(state(e).matches("08(?!004)...|57P..|53300") ? Kind.UNREACHABLE : Kind.REFUSED, e);
    }

    static Failure ofStatement(SQLException e, boolean wasCut) {
        String state = state(e);
        if (wasCut) {
            return new Failure(Kind.SILENT, e);
        } else if (state.matches("08...|57P..|XX...|58...|null") || isFatal(e)) {
            return new Failure(Kind.BROKEN, e);
        } else if (state.equals("25006")) {
            return new Failure(Kind.UNREACHABLE, e);
        }
        return new Failure(state.matches("55P03|40001|40P01") ? Kind.BLOCKED : Kind.REFUSED, e);
    }

    boolean mayHaveCommitted() {
        return kind == Kind.BROKEN || kind == Kind.SILENT;
    }

    boolean isOutage() {
        return kind == Kind.UNREACHABLE || mayHaveCommitted();
    }

    /** Tells whether this try took as long as it was allowed to. */
    boolean wasSlow() {
        return kind == Kind.SILENT || cause.getCause() instanceof SocketTimeoutException;
    }

    String explain(Location location) {
        if (wasSlow()) {
            return location + " does not answer: check the server, and its synchronous standby if it has one";
        } else if (kind == Kind.BLOCKED) {
            return location
                    + " is locked by a transaction that does not end: check the server, and its synchronous standby if it has one";
        } else if (state(cause).matches("3F000|42P01|42883|FS001")) {
            return location + " no longer holds this store: put the database back, or correct etc/fanstore.journal.cfg";
        }
        String reason = cause.getCause() instanceof UnknownHostException unknown
                ? "there is no host named " + unknown.getMessage()
                : String.valueOf(cause.getMessage())
                        .lines()
                        .findFirst()
                        .orElse("")
                        .replaceFirst("^(ERROR|FATAL): ", "");
        return location + (isOutage() ? " cannot be reached: " : ": ") + reason;
    }

    /** An error that ends the session may come after the commit, even if it is about something else, such as a full disk. */
    private static boolean isFatal(SQLException e) {
        // The server may have translated the severity. The end of the connection then tells, as a further error.
        for (SQLException next = e.getNextException(); next != null; next = next.getNextException()) {
            if (state(next).startsWith("08")) {
                return true;
            }
        }
        ServerErrorMessage error = e instanceof PSQLException fromServer ? fromServer.getServerErrorMessage() : null;
        return error != null && List.of("FATAL", "PANIC").contains(String.valueOf(error.getSeverity()));
    }

    private static String state(SQLException e) {
        return String.valueOf(e.getSQLState());
    }
}
