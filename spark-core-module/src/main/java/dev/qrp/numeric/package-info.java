/** Arithmetic, factorisations, order statistics and hashing. Internal. */
@NullMarked
package dev.qrp.numeric;

import org.jspecify.annotations.NullMarked;
