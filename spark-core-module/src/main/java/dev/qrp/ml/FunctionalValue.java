package dev.qrp.ml;

/** A functional at one point, numbered from 1. */
public record FunctionalValue(
    int point, String name, double estimate, double stdError, double lower, double upper) {}
