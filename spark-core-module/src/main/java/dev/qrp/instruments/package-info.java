/**
 * An endogenous variable: the search for its coefficient, and what its instruments allow. Internal.
 */
@NullMarked
package dev.qrp.instruments;

import org.jspecify.annotations.NullMarked;
