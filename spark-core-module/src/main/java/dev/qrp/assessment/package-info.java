/**
 * Judges a fit by the responses of some rows: scores, checks of fit and conformal margins.
 * Internal.
 */
@NullMarked
package dev.qrp.assessment;

import org.jspecify.annotations.NullMarked;
