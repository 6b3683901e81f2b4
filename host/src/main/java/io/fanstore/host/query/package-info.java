/** Answering queries: filters, sorting, cursors, and the indexes that make them quick. Start at {@link io.fanstore.host.query.Finder}. */
@NullMarked
package io.fanstore.host.query;

import org.jspecify.annotations.NullMarked;
