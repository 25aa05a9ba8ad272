tieout_tests(ferc)
