package io.fanstore.sql;

import static java.util.Objects.requireNonNull;

import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.time.ZoneId;
import java.util.Date;
import java.util.Optional;
import java.util.Properties;
import java.util.ResourceBundle;
import java.util.TimeZone;
import org.postgresql.Driver;
import org.postgresql.PGConnection;

/** Opens connections with PostgreSQL's driver, and works around what that driver does with the JVM's global state. */
public final class PostgresLogin {

    private static final Driver DRIVER = unregisteredDriver();

    private PostgresLogin() {}

    public static Connection connect(PostgresAddress address, Duration timeout) throws SQLException {
        var options = new Properties();
        options.setProperty("ApplicationName", "Fanstore");
        options.setProperty("connectTimeout", Long.toString(timeout.toSeconds()));
        options.setProperty("socketTimeout", Long.toString(timeout.toSeconds()));
        options.setProperty("tcpKeepAlive", "true");
        options.setProperty("reWriteBatchedInserts", "true");
        // The detail of an error quotes whole documents.
        options.setProperty("logServerErrorDetail", "false");
        options.putAll(address.options());
        options.setProperty("stringtype", "unspecified");
        try {
            return requireNonNull(DRIVER.connect(address.url(), options));
        } catch (SQLException e) {
            if (!String.valueOf(e.getMessage()).contains("TimeZone")) {
                throw e;
            }
            return connectInUtc(address, options);
        }
    }

    /**
     * Tells whether a new connection leads to a pooler such as PgBouncer, which may run each transaction in another session.
     * If it does, the driver is kept from leaving prepared statements in the session.
     */
    public static boolean adaptToPooler(Connection connection) throws SQLException {
        // A pooler makes up the process number that it gives the driver.
        PGConnection driver = connection.unwrap(PGConnection.class);
        boolean isPooled = !new Sql(connection)
                .text("SELECT pg_backend_pid()")
                .equals(Optional.of(Integer.toString(driver.getBackendPID())));
        if (isPooled) {
            driver.setPrepareThreshold(0);
        }
        return isPooled;
    }

    /** The JVM caches the driver's translated messages, which would keep this bundle's classes loaded. */
    public static void clearDriverCache() {
        ResourceBundle.clearCache(Driver.class.getClassLoader());
    }

    /**
     * The driver always sends the JVM's time zone, and the server refuses the login if it does not know the name, such as
     * IST. The driver has no option for that, so for the length of this login the default zone is a stand-in.
     */
    private static synchronized Connection connectInUtc(PostgresAddress address, Properties options)
            throws SQLException {
        // With a loginTimeout, the driver would log in on another thread.
        options.setProperty("loginTimeout", "0");
        TimeZone real = TimeZone.getDefault();
        TimeZone.setDefault(new NamedUtcOnThisThread(real));
        try {
            return requireNonNull(DRIVER.connect(address.url(), options));
        } finally {
            TimeZone.setDefault(real);
        }
    }

    /** Loading the driver registers it with DriverManager, which would then keep this bundle's classes for ever. */
    private static Driver unregisteredDriver() {
        try {
            if (Driver.isRegistered()) {
                Driver.deregister();
            }
            return new Driver();
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Gives its name as UTC to the thread that created it. To the rest of the application it is the real zone. */
    static final class NamedUtcOnThisThread extends TimeZone {
        private final TimeZone real;
        private final transient Thread thread = Thread.currentThread();

        NamedUtcOnThisThread(TimeZone real) {
            this.real = real;
        }

        /** {@link TimeZone#getDefault} returns a clone. */
        @Override
        public Object clone() {
            return Thread.currentThread().equals(thread) ? this : real.clone();
        }

        @Override
        public String getID() {
            return Thread.currentThread().equals(thread) ? "UTC" : real.getID();
        }

        /** The real zone's own method would call this one again, because it asks a default zone that has the same ID. */
        @Override
        public ZoneId toZoneId() {
            return ZoneId.of(real.getID(), ZoneId.SHORT_IDS);
        }

        @Override
        public int getOffset(long time) {
            return real.getOffset(time);
        }

        @Override
        public int getOffset(int era, int year, int month, int day, int dayOfWeek, int milliseconds) {
            return real.getOffset(era, year, month, day, dayOfWeek, milliseconds);
        }

        @Override
        public int getRawOffset() {
            return real.getRawOffset();
        }

        @Override
        public void setRawOffset(int offset) {
            real.setRawOffset(offset);
        }

        @Override
        public boolean useDaylightTime() {
            return real.useDaylightTime();
        }

        @Override
        public boolean inDaylightTime(Date date) {
            return real.inDaylightTime(date);
        }
    }
}
