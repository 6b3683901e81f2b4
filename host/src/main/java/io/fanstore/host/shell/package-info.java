/** Offers the commands to the launcher and to Gogo, the shell of Apache Felix. */
@NullMarked
package io.fanstore.host.shell;

import org.jspecify.annotations.NullMarked;
