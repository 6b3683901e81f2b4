/** Java records as documents. Nothing here is loaded until an application asks for a typed collection. */
@NullMarked
package io.fanstore.host.typed;

import org.jspecify.annotations.NullMarked;
