"""Which cell is measured next."""
