/** Records from and to files as people and spreadsheets keep them, streaming. */
@NullMarked
package io.fanstore.transfer;

import org.jspecify.annotations.NullMarked;
