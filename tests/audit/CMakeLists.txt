tieout_tests(audit)
