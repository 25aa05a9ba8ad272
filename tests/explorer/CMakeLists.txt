tieout_node_tests(explorer)
