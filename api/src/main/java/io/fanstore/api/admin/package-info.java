/** What operators' tools use: the health of the copies and of the deploy folder. */
@Export
@Version("1.1.0")
@NullMarked
package io.fanstore.api.admin;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
