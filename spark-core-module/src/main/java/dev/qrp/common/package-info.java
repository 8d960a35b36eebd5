/** Errors, limits, text and progress. Internal. */
@NullMarked
package dev.qrp.common;

import org.jspecify.annotations.NullMarked;
