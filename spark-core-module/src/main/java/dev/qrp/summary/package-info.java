/** What the first passes learn about the rows, and their warnings. Internal. */
@NullMarked
package dev.qrp.summary;

import org.jspecify.annotations.NullMarked;
