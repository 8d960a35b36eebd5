/**
 * Gives any other estimator its standard errors, from its influence functions or its replicates.
 * Internal.
 */
@NullMarked
package dev.qrp.covariance.influence;

import org.jspecify.annotations.NullMarked;
