/** The lasso, roughness penalties and shapes as extra rows, and the choice of each λ. Internal. */
@NullMarked
package dev.qrp.penalties;

import org.jspecify.annotations.NullMarked;
