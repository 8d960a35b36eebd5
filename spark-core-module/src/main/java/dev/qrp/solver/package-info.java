/** Internal, and free to change in any release. Exact quantile regression on rows in memory. */
@NullMarked
package dev.qrp.solver;

import org.jspecify.annotations.NullMarked;
