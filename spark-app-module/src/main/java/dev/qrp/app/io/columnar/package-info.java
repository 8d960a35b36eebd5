/** Reads Parquet, ORC and JSON Lines through Spark. Internal. */
@NullMarked
package dev.qrp.app.io.columnar;

import org.jspecify.annotations.NullMarked;
