/** The commands; only their flags are public. Internal. */
@NullMarked
package dev.qrp.app.cli;

import org.jspecify.annotations.NullMarked;
