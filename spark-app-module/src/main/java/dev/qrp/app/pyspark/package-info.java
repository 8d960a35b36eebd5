/**
 * Carries the bridge's calls for PySpark, directly or over Spark Connect, and makes the stages that
 * its pipelines save. Internal.
 */
@NullMarked
package dev.qrp.app.pyspark;

import org.jspecify.annotations.NullMarked;
