/** The HTML report and its plots. Internal. */
@NullMarked
package dev.qrp.app.report;

import org.jspecify.annotations.NullMarked;
