/** Quantiles over a whole population of points, and the gap between two. Internal. */
@NullMarked
package dev.qrp.populations;

import org.jspecify.annotations.NullMarked;
