/** Internal, and free to change in any release. Formula text to terms. */
@NullMarked
package dev.qrp.formula;

import org.jspecify.annotations.NullMarked;
