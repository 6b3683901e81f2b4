/** Keeps passwords and tokens out of messages, output and logs. */
@NullMarked
package io.fanstore.host.secrets;

import org.jspecify.annotations.NullMarked;
