# Columns on their way to Java and back.

encode_column <- function(values, name) {
  if (is.character(values)) {
    values <- factor(values)
  }
  if (is.factor(values)) {
    labels <- I(enc2utf8(paste(levels(values))))
    notes <- c(list(qrp.categories = labels), if (is.ordered(values)) list(qrp.ordered = "true"))
    list(type = "string", labels = labels, metadata = notes, cells = as.integer(values) - 1)
  } else if (is.matrix(values)) {
    entries <- paste0(name, colnames(values) %||% seq_len(ncol(values)))
    cells <- as.double(rbind(ncol(values), t(unclass(values))))
    list(type = "vector", metadata = list(qrp.entries = I(entries)), cells = cells)
  } else if (inherits(values, "POSIXt")) {
    zone <- attr(values, "tzone")[1] %||% ""
    notes <- list(qrp.zone = if (nzchar(zone)) zone else Sys.timezone())
    list(type = "timestamp", metadata = notes, cells = as.double(values) * 1e6)
  } else if (inherits(values, "Date")) {
    list(type = "date", cells = floor(as.double(values)))
  } else if (typeof(values) %in% c("logical", "integer", "double")) {
    list(type = if (is.logical(values)) "boolean" else "double", cells = as.double(values))
  } else {
    refuse(sprintf("`%s` is a %s, which a model cannot use.", name, typeof(values)))
  }
}

encode_rows <- function(rows) {
  columns <- Map(function(x, name) c(name = name, encode_column(x, name)), rows, names(rows))
  described <- lapply(unname(columns), function(column) column[names(column) != "cells"])
  list(
    fields = list(columns = described, length = nrow(rows), doubles = TRUE),
    cells = lapply(columns, `[[`, "cells")
  )
}

# Unlike data.frame(), this leaves names and matrices as they are.
frame_of <- function(columns, count = NROW(columns[[1]])) {
  structure(columns, class = "data.frame", row.names = .set_row_names(count))
}

as_column <- function(cells) {
  cells[lengths(cells) == 0] <- NA
  wrapped <- vapply(cells, is.list, NA)
  cells[wrapped] <- c("NaN" = NA, "Infinity" = Inf, "-Infinity" = -Inf)[unlist(cells[wrapped])]
  values <- unlist(cells, use.names = FALSE) %||% double()
  if (is.logical(values) && all(is.na(values))) as.double(values) else values
}

as_table <- function(columns) {
  frame_of(lapply(columns, as_column))
}

read_rows <- function(columns, count, socket) {
  read <- function(column) {
    if (!is.null(column$cells)) {
      values <- as_column(column$cells)
      return(if (column$type == "date") as.Date(values) else values)
    }
    values <- readBin(socket, "double", count, endian = "little")
    if (anyNA(values)) {
      values[is.na(values)] <- NA
    }
    values
  }
  frame_of(stats::setNames(lapply(columns, read), vapply(columns, `[[`, "", "name")), count)
}

`%||%` <- function(value, otherwise) {
  if (is.null(value)) otherwise else value
}
