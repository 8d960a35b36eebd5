/** Splines, polynomials and Fourier terms, with their derivatives. Internal. */
@NullMarked
package dev.qrp.basis;

import org.jspecify.annotations.NullMarked;
