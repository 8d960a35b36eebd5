/** Internal, and free to change in any release. Reading tables, and writing results safely. */
@NullMarked
package dev.qrp.app.io;

import org.jspecify.annotations.NullMarked;
