"""A subject with its input ready: a Python function, or a program."""
