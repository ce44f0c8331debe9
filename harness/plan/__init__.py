"""Which attempts a study asks for, and which are still due."""
