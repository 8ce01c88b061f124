"""Records a NumPy function once, for evaluation in another arithmetic."""
