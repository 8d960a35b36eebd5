package dev.qrp.ml;

/**
 * One λ at one level of the lasso's cross-validated path.
 *
 * @param nonzero the penalised coefficients that are not zero
 * @param loss the mean check loss of the fit on all rows
 * @param cvLoss the mean check loss of each row under the fit that left its fold out
 * @param cvStdError from the spread of the folds' means
 */
public record PathPoint(
    double tau, double lambda, int nonzero, double loss, double cvLoss, double cvStdError) {}
