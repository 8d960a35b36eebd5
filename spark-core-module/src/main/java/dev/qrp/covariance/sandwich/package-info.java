/** Estimates the density of the response, and pools the sandwich of a plain fit. Internal. */
@NullMarked
package dev.qrp.covariance.sandwich;

import org.jspecify.annotations.NullMarked;
