/**
 * Several hosts on one journal: moving the journal into PostgreSQL, knowing the other hosts, and sharing copies with them.
 *
 * <p>On each host a {@code Coordinator} has a {@code CopyHolder} compete for the lease of each shared copy. Whatever any
 * host wants of that copy, its {@code RemoteCopy} asks of the holder through the database.
 */
@NullMarked
package io.fanstore.host.cluster;

import org.jspecify.annotations.NullMarked;
