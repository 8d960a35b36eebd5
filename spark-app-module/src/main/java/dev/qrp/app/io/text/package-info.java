/** Reads delimited text, and gives its columns their kinds. Internal. */
@NullMarked
package dev.qrp.app.io.text;

import org.jspecify.annotations.NullMarked;
