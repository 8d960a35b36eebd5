/** Datasets to frames, and passes on executors. Internal. */
@NullMarked
package dev.qrp.spark;

import org.jspecify.annotations.NullMarked;
