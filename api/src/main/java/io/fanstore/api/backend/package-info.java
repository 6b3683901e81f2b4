/** What back ends implement. Start at {@link io.fanstore.api.backend.Connection}. */
@Export
@Version("1.1.0")
@NullMarked
package io.fanstore.api.backend;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
