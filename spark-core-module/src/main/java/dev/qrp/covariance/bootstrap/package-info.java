/**
 * Bootstraps a plain fit on the rows near it, and chooses between that and the sandwich. Internal.
 */
@NullMarked
package dev.qrp.covariance.bootstrap;

import org.jspecify.annotations.NullMarked;
