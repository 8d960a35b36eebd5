# The one Java process. A fit holds its own files, so the process may end at any time.

the <- new.env(parent = emptyenv())

java_file <- function(...) {
  system.file("java", ..., package = "qrp", mustWork = TRUE)
}

java_program <- function() {
  home <- Sys.getenv("JAVA_HOME")
  program <- if (nzchar(home)) file.path(home, "bin", "java") else unname(Sys.which("java"))
  if (!file.exists(program)) {
    refuse(
      kind = "java",
      paste(
        "qrp needs Java 17 or later. Install it, as with `apt install openjdk-17-jre-headless` or",
        "`brew install --cask temurin@17`, or set JAVA_HOME to its folder."
      )
    )
  }
  program
}

launch_java <- function(log) {
  heap <- Sys.getenv("QRP_HEAP")
  jars <- c(
    java_file(paste0("qrp-spark", readLines(java_file("spark-line")), ".jar")),
    file.path(java_file("jars"), "*")
  )
  arguments <- c(
    if (nzchar(heap)) paste0("-Xmx", heap) else "-XX:MaxRAMPercentage=60",
    paste0("@", java_file("jvm.options")),
    paste0("-Dlog4j2.configurationFile=", java_file("log4j2.properties")),
    "-Dspark.ui.enabled=false",
    "-Xlog:disable",
    "-cp",
    paste(jars, collapse = ":"),
    "dev.qrp.app.bridge.Pipe",
    "socket"
  )
  variables <- c(
    SPARK_LOCAL_IP = "127.0.0.1",
    SPARK_LOCAL_HOSTNAME = "127.0.0.1",
    OPENBLAS_NUM_THREADS = "1",
    # In the C locale, Java would garble accents in paths.
    if (!l10n_info()[["UTF-8"]]) c(LC_ALL = "C.UTF-8")
  )
  # processx draws a random name, which must not move the user's own draws.
  seed <- globalenv()$.Random.seed
  on.exit(if (!is.null(seed)) list2env(list(.Random.seed = seed), globalenv()))
  environment <- Sys.getenv()
  environment[names(variables)] <- variables
  processx::process$new(
    java_program(),
    arguments,
    stdout = "|",
    stderr = log,
    env = c(unclass(environment))
  )
}

# The port and the password that Loopback.java prints.
await_address <- function(process, log) {
  said <- character()
  while (process$is_incomplete_output()) {
    process$poll_io(1000)
    said <- c(said, process$read_output_lines())
    address <- unlist(regmatches(said, regexec("qrp listens at ([0-9]+) (.+)$", said)))
    if (length(address) > 0) {
      return(list(port = as.integer(address[2]), password = address[3]))
    }
  }
  refuse(
    kind = "java",
    paste(
      c("Java did not start. qrp needs Java 17 or later, and this one said:", said, readLines(log)),
      collapse = "\n"
    )
  )
}

start_java <- function() {
  log <- tempfile("qrp-java")
  process <- launch_java(log)
  address <- await_address(process, log)
  socket <- socketConnection(
    "127.0.0.1",
    address$port,
    blocking = TRUE,
    open = "r+b",
    timeout = 1e6,
    options = "no-delay"
  )
  writeBin(charToRaw(address$password), socket)
  readBin(socket, "raw", nchar("qrp is ready\n"))
  list(process = process, socket = socket)
}

# A forked worker starts its own, and leaves its parent's alone.
java_key <- function() {
  paste0("java", Sys.getpid())
}

running_java <- function() {
  key <- java_key()
  if (is.null(the[[key]]) || !the[[key]]$process$is_alive()) {
    qrp_stop()
    the[[key]] <- start_java()
  }
  the[[key]]
}

qrp_stop <- function() {
  java <- the[[java_key()]]
  the[[java_key()]] <- NULL
  if (!is.null(java)) {
    java$process$kill()
    try(close(java$socket), silent = TRUE)
  }
  invisible()
}
