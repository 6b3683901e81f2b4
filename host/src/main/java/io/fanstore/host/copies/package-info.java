/** What operators do with copies: read one, verify it, repair it, or restore the journal from it. */
@NullMarked
package io.fanstore.host.copies;

import org.jspecify.annotations.NullMarked;
