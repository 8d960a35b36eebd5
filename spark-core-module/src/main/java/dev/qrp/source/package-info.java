/** Hides where a user's rows are: on Spark, or in this process. Internal. */
@NullMarked
package dev.qrp.source;

import org.jspecify.annotations.NullMarked;
