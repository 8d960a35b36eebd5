/**
 * An intercept for each unit: bringing its rows together, the slopes by either method, and their
 * bias. Internal.
 */
@NullMarked
package dev.qrp.panels;

import org.jspecify.annotations.NullMarked;
