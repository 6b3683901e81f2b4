/** Small tools for threads and paging, which know nothing of journals or back ends. */
@NullMarked
package io.fanstore.host.support;

import org.jspecify.annotations.NullMarked;
