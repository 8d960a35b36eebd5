# Each coefficient against the level, with its pointwise interval inside its uniform band.

colours <- c(band = "#dbe7f3", interval = "#a9c6e3", line = "#1f4e79", zero = "grey50")

plotted_table <- function(table, parm) {
  chosen <- chosen_terms(unique(table$term), parm %||% unique(table$term[!is.na(table$estimate)]))
  table <- table[table$term %in% chosen, ]
  table$term <- factor(table$term, chosen)
  table
}

plot.qrp <- function(x, parm = NULL, level = NULL, ols = FALSE, ...) {
  check_single(x)
  if (ols) {
    note("least squares is drawn only in the report, which qrp_report() writes.")
  }
  plot_table(plotted_table(coefficient_table(x, level), parm), ...)
}

plot.summary.qrp <- function(x, ...) {
  plot.qrp(attr(x, "fit"), ...)
}

plot.qrp_effects <- function(x, ...) {
  plot_table(plotted_effects(x), ...)
}

plotted_effects <- function(effects) {
  table <- as.data.frame(effects)
  panel <- paste0(
    table$response,
    ", ",
    table$arm,
    ", ",
    ifelse(nzchar(table$segment), table$segment, "all rows")
  )
  table$term <- factor(panel, unique(panel))
  table
}

plot_table <- function(table, mfrow = NULL, ...) {
  panels <- split(table, table$term)
  if (length(panels) > 1) {
    layout <- mfrow %||% grDevices::n2mfrow(min(length(panels), 12))
    before <- graphics::par(mfrow = layout, mar = c(3.5, 3.5, 2, 1), mgp = c(2.2, 0.7, 0))
    on.exit(graphics::par(before))
    if (length(panels) > prod(layout) && grDevices::dev.interactive(orNone = TRUE)) {
      asked <- grDevices::devAskNewPage(TRUE)
      on.exit(grDevices::devAskNewPage(asked), add = TRUE)
    }
  }
  for (panel in panels) {
    plot_panel(panel, list(...))
  }
  invisible(table)
}

plot_panel <- function(panel, style) {
  values <- unlist(panel[c("estimate", "lower", "upper", "band_lower", "band_upper")])
  limits <- if (any(is.finite(values))) range(values, finite = TRUE) else c(-1, 1)
  frame <- list(
    x = panel$tau,
    y = panel$estimate,
    type = "n",
    ylim = limits,
    xlab = "Quantile level",
    ylab = "",
    main = as.character(panel$term[1]),
    font.main = 1
  )
  do.call(graphics::plot, utils::modifyList(frame, style))
  shade(panel$tau, panel$band_lower, panel$band_upper, colours[["band"]])
  shade(panel$tau, panel$lower, panel$upper, colours[["interval"]])
  graphics::abline(h = 0, lty = 2, col = colours[["zero"]])
  graphics::lines(panel$tau, panel$estimate, type = "o", pch = 20, col = colours[["line"]])
}

# A level without limits leaves a gap, and one between two gaps is a bar.
shade <- function(tau, lower, upper, colour) {
  known <- is.finite(lower + upper)
  for (run in split(which(known), cumsum(!known)[known])) {
    graphics::polygon(
      c(tau[run], rev(tau[run])),
      c(lower[run], rev(upper[run])),
      col = colour,
      border = if (length(run) == 1) colour else NA,
      lwd = 6
    )
  }
}

ribbons <- function(table, y_label) {
  mapping <- function(...) do.call(ggplot2::aes, lapply(list(...), as.name))
  limits <- function(prefix, colour) {
    columns <- mapping(ymin = paste0(prefix, "lower"), ymax = paste0(prefix, "upper"))
    if (length(unique(table$tau)) == 1) {
      ggplot2::geom_linerange(columns, colour = colour, linewidth = 2, na.rm = TRUE)
    } else {
      ggplot2::geom_ribbon(columns, fill = colour, na.rm = TRUE)
    }
  }
  ggplot2::ggplot(table, mapping(x = "tau", y = "estimate")) +
    limits("band_", colours[["band"]]) +
    limits("", colours[["interval"]]) +
    (if (length(unique(table$tau)) > 1) {
      ggplot2::geom_line(colour = colours[["line"]], na.rm = TRUE)
    }) +
    ggplot2::geom_point(colour = colours[["line"]], size = 1, na.rm = TRUE) +
    ggplot2::labs(x = "Quantile level", y = y_label)
}

autoplot_fit <- function(object, parm = NULL, ...) {
  check_single(object)
  ribbons(plotted_table(object$table, parm), "Coefficient") +
    ggplot2::facet_wrap("term", scales = "free_y")
}

autoplot_effects <- function(object, ...) {
  ribbons(plotted_effects(object), "Effect") +
    ggplot2::geom_hline(yintercept = 0, linetype = 2, colour = colours[["zero"]]) +
    ggplot2::facet_wrap("term", scales = "free_y")
}
