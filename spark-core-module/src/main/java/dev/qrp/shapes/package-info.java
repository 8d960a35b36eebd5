/** Pools where the responses lie between and beyond their fitted quantiles. Internal. */
@NullMarked
package dev.qrp.shapes;

import org.jspecify.annotations.NullMarked;
