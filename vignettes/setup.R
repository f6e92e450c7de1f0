# The look that the vignettes share.
knitr::opts_chunk$set(collapse = TRUE, comment = "#>", fig.width = 7, fig.height = 3, narrow = TRUE)
knitr::knit_hooks$set(narrow = function(before) {
  if (before) graphics::par(mar = c(4, 4, 0.7, 0.7))
  NULL
})
library(IPPP)
set.seed(1)
