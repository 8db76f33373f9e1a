"""Models, terrains and islands of our own making: for examples/, the tests and the benchmark."""
