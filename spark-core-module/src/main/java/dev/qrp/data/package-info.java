/** Frames of raw columns, the tables that hold them, and passes over those. Internal. */
@NullMarked
package dev.qrp.data;

import org.jspecify.annotations.NullMarked;
