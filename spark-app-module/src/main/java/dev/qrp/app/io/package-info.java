/** Where a command's files are, and what it wants of their columns. Internal. */
@NullMarked
package dev.qrp.app.io;

import org.jspecify.annotations.NullMarked;
