"""The inside of `Optimizer`, which takes the driver's place."""
