reference:
  - title: Build a process on the line
    contents: [ippp_function, ippp_cumulative, reading, ippp_linear, ippp_schedule, ippp_constant, ippp_atoms, arithmetic, cohorts]
  - title: Build a process in space
    contents: [ippp_spatial, ippp_grid, ippp_measure]
  - title: Marks and states
    contents: [ippp_marked, ippp_multistate, simulate.ippp_multistate, occupancy]
  - title: Draw events
    contents: [rippp, simulate.ippp, simulate_chunks]
  - title: Rates, counts and distributions
    contents: [event_rate, dnext, dnth]
  - title: Fit a model
    contents: [ippp_fit, summary.ippp_fit, predict.ippp_fit]
  - title: Check a model
    contents: [log_likelihood, rescaling_test]
  - title: Show a process
    contents: [print.ippp, summary.ippp, all.equal.ippp, plot.ippp, plot.ippp_space]
  - title: IPPP 1.1, and the package
    contents: [drop-in, IPPP-package]

articles:
  - title: Manual
    navbar: ~
    contents: [IPPP, fitting, migrating, cohorts, states, recipes, methods, performance]
