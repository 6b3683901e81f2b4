/** The layout of the home folder, and the ways of writing files in it that outlast a power cut. */
@NullMarked
package io.fanstore.host.home;

import org.jspecify.annotations.NullMarked;
