/** Exact quantile regression on rows in memory. Internal. */
@NullMarked
package dev.qrp.solver;

import org.jspecify.annotations.NullMarked;
