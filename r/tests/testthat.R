library(testthat)
library(qrp)

test_check("qrp")
