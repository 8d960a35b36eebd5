/**
 * Does what every front end asks for, with a request for each operation. It knows nothing of Spark
 * ML. Internal.
 */
@NullMarked
package dev.qrp.service;

import org.jspecify.annotations.NullMarked;
