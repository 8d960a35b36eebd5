/** Turns a formula's atoms into the columns of a design, and frames into its rows. Internal. */
@NullMarked
package dev.qrp.terms;

import org.jspecify.annotations.NullMarked;
