"""The process that calls a subject: its client, its server, and the prepared call."""
