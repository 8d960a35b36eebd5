/**
 * Answers calls in JSON from other languages, as docs/contributing/pipe.md describes them.
 * Internal.
 */
@NullMarked
package dev.qrp.app.bridge;

import org.jspecify.annotations.NullMarked;
