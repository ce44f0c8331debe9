"""Studies, samples, claims and machines: the stored format."""
