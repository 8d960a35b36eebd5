/**
 * The files of Stata, Excel, SAS, SPSS and Arrow, which are read as the text that they would
 * export. Internal.
 */
@NullMarked
package dev.qrp.app.io.foreign;

import org.jspecify.annotations.NullMarked;
