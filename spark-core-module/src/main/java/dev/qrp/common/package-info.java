/**
 * Internal, and free to change in any release. Errors, limits, arithmetic and the pass abstraction
 * that every layer shares.
 */
@NullMarked
package dev.qrp.common;

import org.jspecify.annotations.NullMarked;
