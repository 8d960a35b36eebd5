# Messages to and from Pipe.java, as docs/contributing/pipe.md describes them.

to_json <- function(request) {
  text <- jsonlite::toJSON(request, auto_unbox = TRUE, digits = I(17), null = "null")
  gsub("\\{\"number\":\"(NaN|-?Infinity)\"\\}", "\\1", enc2utf8(as.character(text)), perl = TRUE)
}

# Java writes NaN and Infinity as bare words, which JSON lacks. They travel as {"number": word}.
from_json <- function(text) {
  bare <- "\"(?:[^\"\\\\]++|\\\\.)*+\"(*SKIP)(*FAIL)|(NaN|-?Infinity)"
  text <- gsub(bare, "{\"number\":\"\\1\"}", text, perl = TRUE, useBytes = TRUE)
  Encoding(text) <- "UTF-8"
  jsonlite::parse_json(text)
}

send_message <- function(socket, request, cells) {
  json <- charToRaw(to_json(request))
  sizes <- c(length(json), 8 * sum(lengths(cells)))
  writeBin(c(as.raw(outer(256^(0:7), sizes, function(unit, n) n %/% unit %% 256)), json), socket)
  for (column in cells) {
    writeBin(column, socket, endian = "little")
  }
}

# The wait ends each second, so that progress shows and an interrupt is seen.
await_sizes <- function(java, waiting) {
  patience <- socketTimeout(java$socket, 1)
  head <- raw()
  repeat {
    alive <- java$process$is_alive()
    head <- c(head, readBin(java$socket, "raw", 16 - length(head)))
    if (length(head) == 16) {
      break
    }
    if (!alive) {
      refuse("qrp's Java process ended. If memory ran out, lower QRP_HEAP or use Spark.", "java")
    }
    waiting()
  }
  socketTimeout(java$socket, patience)
  colSums(matrix(as.integer(head), 8) * 256^(0:7))
}

receive_message <- function(socket, sizes) {
  reply <- from_json(rawToChar(readBin(socket, "raw", sizes[1])))
  if (!is.null(reply[["columns"]])) {
    reply$rows <- read_rows(reply[["columns"]], reply[["length"]], socket)
  }
  reply
}

# An interrupt ends the process, since its reply would otherwise answer the next call.
exchange <- function(request, cells) {
  java <- running_java()
  progress <- new_progress()
  answered <- FALSE
  on.exit({
    if (!answered) {
      qrp_stop()
    }
    progress$end()
  })
  send_message(java$socket, request, cells)
  stage <- ""
  repeat {
    reply <- receive_message(java$socket, await_sizes(java, function() progress$show(stage)))
    if (is.null(reply[["stage"]])) {
      break
    }
    stage <- reply[["stage"]]
    progress$show(stage)
  }
  answered <- !identical(reply[["error"]], "memory")
  reply
}

call_pipe <- function(request, rows, held) {
  encoded <- if (is.data.frame(rows)) encode_rows(rows)
  request <- c(request, encoded$fields, if (inherits(rows, "qrp_file")) list(input = unclass(rows)))
  request$held <- held$key
  reply <- exchange(request, encoded$cells)
  if (isTRUE(reply$needsFiles)) {
    reply <- exchange(c(request, list(files = held$files)), encoded$cells)
  }
  reply
}

# The reply to a call, once its error or its warnings have been signalled.
call_java <- function(name, arguments = list(), rows = NULL, held = NULL, labels = character()) {
  request <- c(list(call = name), arguments)
  reply <- if (inherits(rows, c("tbl_spark", "spark_connection")) || !is.null(held$reference)) {
    call_spark(request, rows, held)
  } else {
    call_pipe(request, rows, held)
  }
  signal_reply(reply, labels)
  reply
}
