# Calls on a sparklyr table, which Bridge.java answers in Spark's driver.

spark_dependencies <- function(spark_version, scala_version, ...) {
  version <- numeric_version(spark_version)
  line <- if (version < "4.0") {
    "3.5"
  } else if (version < "4.3") {
    "4.0"
  } else {
    "4.3"
  }
  jar <- system.file("java", paste0("qrp-spark", line, ".jar"), package = "qrp")
  # Loading qrp must not break a connection to a Spark for which it has no jar.
  sparklyr::spark_dependency(jars = if (version >= "3.5" && nzchar(jar)) jar)
}

bridge <- function(connection, method, ...) {
  tryCatch(
    sparklyr::invoke_static(connection, "dev.qrp.app.pyspark.Bridge", method, ...),
    error = function(failure) {
      if (!grepl("ClassNotFound.*dev\\.qrp", conditionMessage(failure))) {
        stop(failure)
      }
      refuse(
        kind = "java",
        paste(
          "this Spark was started without qrp's jar. Call library(qrp) before spark_connect(), and",
          "use Spark 3.5 or later."
        )
      )
    }
  )
}

# A single model is kept as its files. One by group stays on the cluster.
held_on_spark <- function(reference, description) {
  held <- list(reference = reference)
  if (!is.null(description$summary$groupCols)) {
    return(held)
  }
  list(key = basename(tempfile("model")), files = call_java("files", held = held)$value)
}

call_spark <- function(request, rows, held) {
  connection <- sparklyr::spark_connection(held$reference %||% rows)
  if (is.data.frame(rows) || inherits(rows, "qrp_file")) {
    refuse("this model by group is on Spark, so give it a Spark table, as from copy_to().")
  } else if (length(held$files) == 1) {
    refuse("this model by group is not on Spark. Use qrp_save(), and qrp_load() with `sc`.")
  }
  model <- held$reference %||%
    if (!is.null(held$files)) {
      bridge(connection, "unpacked", held$files[[1]], held$files[[2]])
    }
  answered <- bridge(
    connection,
    "answer",
    sparklyr::spark_session(connection),
    to_json(c(request, id = basename(tempfile("qrp")))),
    if (inherits(rows, "tbl_spark")) sparklyr::spark_dataframe(rows),
    model
  )
  reply <- from_json(sparklyr::invoke(answered, "json"))
  result <- sparklyr::invoke(answered, "rows")
  reply$rows <- if (!is.null(result)) sparklyr::sdf_register(result)
  made <- sparklyr::invoke(answered, "first")
  reply$models <- if (!is.null(made)) list(held_on_spark(made, reply$value[[1]]))
  reply
}
