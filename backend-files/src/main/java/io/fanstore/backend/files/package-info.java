/**
 * Makes a back end out of a file format: implement {@link io.fanstore.backend.files.Format}, and extend {@link
 * io.fanstore.backend.files.FileBackend} with a component.
 */
@Export
@Version("1.1.0")
@NullMarked
package io.fanstore.backend.files;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
