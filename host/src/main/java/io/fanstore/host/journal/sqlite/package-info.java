/** The journal as one SQLite file, and its recovery. */
@NullMarked
package io.fanstore.host.journal.sqlite;

import org.jspecify.annotations.NullMarked;
