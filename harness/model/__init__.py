"""Studies, attempts, claims and machines: the stored format."""
