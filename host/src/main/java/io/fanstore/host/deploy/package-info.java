/**
 * The deploy folder. It uses standard OSGi only.
 *
 * <p>{@code JarReader} says what the files hold, {@code Plan} which jars should run, {@code Deployer} makes it so, and
 * {@code Report} tells the operator.
 */
@NullMarked
package io.fanstore.host.deploy;

import org.jspecify.annotations.NullMarked;
