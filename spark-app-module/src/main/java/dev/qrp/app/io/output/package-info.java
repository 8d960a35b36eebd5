/** Writes results so that a failure leaves the earlier ones whole. Internal. */
@NullMarked
package dev.qrp.app.io.output;

import org.jspecify.annotations.NullMarked;
