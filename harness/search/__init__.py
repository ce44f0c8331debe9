"""The search for the shape of graph on which a subject does worst."""
