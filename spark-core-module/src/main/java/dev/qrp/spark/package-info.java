/** Internal, and free to change in any release. Datasets to frames, and passes on executors. */
@NullMarked
package dev.qrp.spark;

import org.jspecify.annotations.NullMarked;
