"""The `analyze` command, which describes one graph and measures nothing."""
