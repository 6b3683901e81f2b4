/** The journal in a PostgreSQL schema, and the tables there through which its hosts work together. */
@NullMarked
package io.fanstore.host.journal.postgres;

import org.jspecify.annotations.NullMarked;
