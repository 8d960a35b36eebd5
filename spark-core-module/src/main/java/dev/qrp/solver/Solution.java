package dev.qrp.solver;

/**
 * Where a solver stopped.
 *
 * @param optimal whether the optimality condition holds; false when a problem with a linear term is
 *     unbounded, or when the solver ran out of steps
 */
public record Solution(Plane plane, boolean optimal) {}
