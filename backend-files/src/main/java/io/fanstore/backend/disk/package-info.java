/**
 * Locks and durable folders, for the file back ends and the SQLite one. The package is internal and is not exported:
 * the SQL back end's bundle carries a copy of it.
 */
@NullMarked
package io.fanstore.backend.disk;

import org.jspecify.annotations.NullMarked;
