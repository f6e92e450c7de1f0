library(testthat)
library(IPPP)

test_check("IPPP")
