"""Running a user's program: its command, its input file, and the processes that it starts."""
