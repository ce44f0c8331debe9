"""The graph, and the data structures that the algorithms share."""
