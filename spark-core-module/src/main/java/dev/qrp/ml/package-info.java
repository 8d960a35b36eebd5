/**
 * The public API of qrp: quantile regression processes for Spark's Dataset API. Start from {@link
 * dev.qrp.ml.QuantileRegression}. A mistake in a call or in the data is an {@link
 * java.lang.IllegalArgumentException} whose message names the cause.
 *
 * @serial exclude
 */
@NullMarked
package dev.qrp.ml;

import org.jspecify.annotations.NullMarked;
