/** One class for each command. They know nothing of Gogo, and serve the command line and the shell alike. */
@NullMarked
package io.fanstore.host.shell.commands;

import org.jspecify.annotations.NullMarked;
