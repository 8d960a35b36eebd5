/** The covariance kernel's paths, with bands, tests and functionals. Internal. */
@NullMarked
package dev.qrp.inference;

import org.jspecify.annotations.NullMarked;
