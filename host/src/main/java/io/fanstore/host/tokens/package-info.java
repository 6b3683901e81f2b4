/** The named tokens of the HTTP API. */
@NullMarked
package io.fanstore.host.tokens;

import org.jspecify.annotations.NullMarked;
