"""Heuristics for orders with little fill, a small width or a low tree."""
