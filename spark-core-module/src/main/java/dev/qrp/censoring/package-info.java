/** Responses that are censored at known limits, or at random. Internal. */
@NullMarked
package dev.qrp.censoring;

import org.jspecify.annotations.NullMarked;
