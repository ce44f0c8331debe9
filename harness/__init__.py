"""Subjects, plans, worker processes, meters and the run store. Internal."""
