"""What all solvers share: the box, the objective, the driver and the result."""
