/** Internal, and free to change in any release. The commands; only their flags are public. */
@NullMarked
package dev.qrp.app.cli;

import org.jspecify.annotations.NullMarked;
