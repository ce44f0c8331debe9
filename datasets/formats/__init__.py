"""The readers and writers of graph files. `files.py` says which one serves each format."""
