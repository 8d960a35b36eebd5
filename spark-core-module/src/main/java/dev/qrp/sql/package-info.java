/** A model's predictions as one SELECT. Internal. */
@NullMarked
package dev.qrp.sql;

import org.jspecify.annotations.NullMarked;
