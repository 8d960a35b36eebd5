/** Answers questions about a model, with one request for each. Internal. */
@NullMarked
package dev.qrp.questions;

import org.jspecify.annotations.NullMarked;
