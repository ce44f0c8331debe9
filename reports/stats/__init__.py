"""Confidence intervals, polynomial fits and ratios."""
