/** Each option of a fit, declared once, and what each kind of fit supports. Internal. */
@NullMarked
package dev.qrp.options;

import org.jspecify.annotations.NullMarked;
