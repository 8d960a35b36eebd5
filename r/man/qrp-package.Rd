\name{qrp-package}
\alias{qrp-package}
\alias{qrp_stop}
\title{The Java process, conditions and progress}
\description{
  All statistics are computed by one Java process, which starts at the first call and ends with R.
  An interrupt ends it too, and the next call starts another. A fit does not depend on the process,
  so \code{\link{saveRDS}} works. Start with \code{\link{qrp}}, or with
  \code{vignette("quantreg", "qrp")}.
}
\usage{qrp_stop()}
\details{
  \code{qrp_stop} ends the process now, which frees its memory. The process may take 60\% of the
  machine's memory, or as much as the environment variable \env{QRP_HEAP} says, such as \code{8g}.
  It is the Java of \env{JAVA_HOME}, or else the one on the path, and must be version 17 or later.

  In an interactive session, a call shows its progress after three seconds. The option
  \code{qrp.progress} sets another number of seconds, and \code{Inf} turns it off.
}
\section{Conditions}{
  An error has the class \code{qrp_error}, and one of \code{qrp_input_error},
  \code{qrp_storage_error}, \code{qrp_memory_error}, \code{qrp_java_error} and
  \code{qrp_failure_error}.

  A warning, of the class \code{qrp_warning}, is a doubt that qrp cannot settle. A note is a message
  of the class \code{qrp_note}, which says what qrp found and did. Each also has a class for its
  kind, such as \code{qrp_few_rows} or \code{qrp_dropped_columns}.
}
\value{\code{qrp_stop} returns nothing.}
\examples{
tryCatch(qrp(dist ~ weight, cars), qrp_input_error = conditionMessage)
}
