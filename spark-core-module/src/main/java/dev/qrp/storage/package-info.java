/**
 * Opens paths on any of Hadoop's file systems, and knows what the installed Spark offers. Internal.
 */
@NullMarked
package dev.qrp.storage;

import org.jspecify.annotations.NullMarked;
