# Errors, warnings, notes and progress.

condition_of <- function(message, classes, ...) {
  structure(list(message = message, call = NULL, ...), class = c(classes, "condition"))
}

refuse <- function(message, kind = "input", ...) {
  stop(condition_of(message, c(paste0("qrp_", kind, "_error"), "qrp_error", "error"), ...))
}

note <- function(text, class = character()) {
  message(condition_of(paste0("note: ", text, "\n"), c(class, "qrp_note", "message")))
}

nearest <- function(name, known) {
  edits <- utils::adist(name, known %||% character(), ignore.case = TRUE)
  close <- which(edits == min(edits, Inf) & edits <= min(2, nchar(name) - 2))
  if (length(close) > 0) sprintf(" Did you mean `%s`?", known[close[1]]) else ""
}

# Java names terms as its formula has them, and options by their flags.
reworded <- function(text, labels) {
  text <- sub(
    "pass --na=.* --not-na=([^ ]+), or set notMissing",
    "set it to NA. If it is real, add `not_missing = c(\\1)`",
    text
  )
  text <- relabel(gsub("(^| )--taus\\b", "\\1--tau", text), labels)
  flags <- gregexpr("(?<![^ (])--[a-z]+(-[a-z]+)*", text, perl = TRUE)
  regmatches(text, flags) <- lapply(regmatches(text, flags), function(flag) {
    sprintf("`%s`", chartr("-", "_", substring(flag, 3)))
  })
  text
}

signal_reply <- function(reply, labels) {
  if (!is.null(reply[["error"]])) {
    refuse(reworded(reply$message, labels), reply[["error"]], java_trace = reply$trace)
  }
  for (said in reply$warnings) {
    class <- paste0("qrp_", chartr("-", "_", said$kind))
    text <- reworded(said$message, labels)
    if (said$level == "note") {
      note(text, class)
    } else {
      warning(condition_of(text, c(class, "qrp_warning", "warning")))
    }
  }
}

# One line, which appears once a call has taken long enough, and is wiped when it ends.
new_progress <- function() {
  delay <- getOption("qrp.progress", if (interactive()) 3 else Inf)
  start <- proc.time()[["elapsed"]]
  shown <- ""
  draw <- function(line) {
    if (line != shown) {
      text <- paste0("\r", formatC(line, width = -nchar(shown)), if (!nzchar(line)) "\r")
      message(condition_of(text, c("qrp_progress", "message")))
      shown <<- line
    }
  }
  list(
    show = function(stage) {
      seconds <- proc.time()[["elapsed"]] - start
      if (seconds >= delay) draw(sprintf("qrp, %.0f s: %s", seconds, stage))
    },
    end = function() draw("")
  )
}
