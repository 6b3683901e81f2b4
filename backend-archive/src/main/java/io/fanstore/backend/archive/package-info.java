/** The back end {@code archive}: a copy that keeps its past, in a folder or in S3. Start at {@code Manifest}. */
@NullMarked
package io.fanstore.backend.archive;

import org.jspecify.annotations.NullMarked;
