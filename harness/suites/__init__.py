"""Finding and running the benchmarks that a project already has."""
