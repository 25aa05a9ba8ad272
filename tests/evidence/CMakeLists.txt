tieout_tests(evidence)
