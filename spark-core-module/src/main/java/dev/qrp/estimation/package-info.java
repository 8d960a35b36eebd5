/** Internal, and free to change in any release. Divide and conquer, written as mergeable passes. */
@NullMarked
package dev.qrp.estimation;

import org.jspecify.annotations.NullMarked;
