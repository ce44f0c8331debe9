"""Spreading a study over a Dask cluster."""
