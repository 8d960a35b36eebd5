/**
 * Each question as one request, with its answer and its plot, for the command and for Python.
 * Internal.
 */
@NullMarked
package dev.qrp.app.questions;

import org.jspecify.annotations.NullMarked;
