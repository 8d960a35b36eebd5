/** Internal, and free to change in any release. The HTML report and its plots. */
@NullMarked
package dev.qrp.app.report;

import org.jspecify.annotations.NullMarked;
