/** Opens a table with the reader that its format needs. Internal. */
@NullMarked
package dev.qrp.app.io.tables;

import org.jspecify.annotations.NullMarked;
