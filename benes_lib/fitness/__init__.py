"""Model 1: a bene that raises fitness, in a growing or a fixed population."""
