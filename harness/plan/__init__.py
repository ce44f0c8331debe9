"""Which samples a study asks for, and which are still due."""
