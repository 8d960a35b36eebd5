/**
 * Internal, and free to change in any release. Splines, polynomials and Fourier terms, with their
 * derivatives.
 */
@NullMarked
package dev.qrp.basis;

import org.jspecify.annotations.NullMarked;
