/**
 * Internal, and free to change in any release. The covariance kernel's paths, with bands, tests and
 * functionals.
 */
@NullMarked
package dev.qrp.inference;

import org.jspecify.annotations.NullMarked;
