"""The search for orders near the optimum, and the lower bounds that can prove one optimal."""
