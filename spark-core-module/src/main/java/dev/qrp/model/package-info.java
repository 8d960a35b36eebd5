/** A fitted model as immutable values, with its scoring. Internal. */
@NullMarked
package dev.qrp.model;

import org.jspecify.annotations.NullMarked;
