/** What applications use. Start at {@link io.fanstore.api.Storage}. */
@Export
@Version("1.1.0")
@NullMarked
package io.fanstore.api;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
