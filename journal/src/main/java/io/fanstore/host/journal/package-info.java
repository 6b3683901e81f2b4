/** The change log that every write goes to, and that every back end follows. */
@NullMarked
package io.fanstore.host.journal;

import org.jspecify.annotations.NullMarked;
