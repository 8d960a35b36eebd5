/**
 * Holds what all standard errors share: the fitted rows, their bundles, and the covariance that
 * results. Internal.
 */
@NullMarked
package dev.qrp.covariance;

import org.jspecify.annotations.NullMarked;
