/** Reweights the arms of a treatment to a population's means of some covariates. Internal. */
package dev.qrp.balancing;
