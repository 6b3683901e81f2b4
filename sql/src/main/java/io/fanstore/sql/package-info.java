/** Logging in to PostgreSQL, and running statements. */
@NullMarked
package io.fanstore.sql;

import org.jspecify.annotations.NullMarked;
