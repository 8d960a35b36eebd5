/** Blocks of design rows, their sums, and linear changes of their columns. Internal. */
@NullMarked
package dev.qrp.matrix;

import org.jspecify.annotations.NullMarked;
