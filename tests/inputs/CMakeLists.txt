tieout_tests(inputs)
