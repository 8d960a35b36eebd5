/** Compares the arms of a treatment, by a fit for each response and segment. Internal. */
package dev.qrp.treatments;
