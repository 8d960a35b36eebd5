/** Internal, and free to change in any release. Terms and column facts to blocks of rows. */
@NullMarked
package dev.qrp.design;

import org.jspecify.annotations.NullMarked;
