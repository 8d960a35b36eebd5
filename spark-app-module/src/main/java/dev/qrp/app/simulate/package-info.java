/** Data whose quantile function is known. Internal. */
@NullMarked
package dev.qrp.app.simulate;

import org.jspecify.annotations.NullMarked;
