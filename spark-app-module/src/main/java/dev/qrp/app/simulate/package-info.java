/** Internal, and free to change in any release. Data whose quantile function is known. */
@NullMarked
package dev.qrp.app.simulate;

import org.jspecify.annotations.NullMarked;
