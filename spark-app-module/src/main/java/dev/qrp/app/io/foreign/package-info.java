/** Reads the files of Stata, Excel, SAS, SPSS and Arrow, whose cells have types. Internal. */
@NullMarked
package dev.qrp.app.io.foreign;

import org.jspecify.annotations.NullMarked;
