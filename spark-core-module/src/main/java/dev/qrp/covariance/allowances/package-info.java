/**
 * Finds what the usual standard errors would miss: tied responses, dependent rows, and terms that
 * rest on few units. Internal.
 */
@NullMarked
package dev.qrp.covariance.allowances;

import org.jspecify.annotations.NullMarked;
