/** The store as applications see it: reads, writes and the feed, and whether it is open, lost or being rebuilt. */
@NullMarked
package io.fanstore.host.store;

import org.jspecify.annotations.NullMarked;
