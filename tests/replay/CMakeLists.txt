tieout_tests(replay)
