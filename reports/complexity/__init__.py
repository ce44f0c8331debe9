"""Evidence and verdicts on a claimed bound."""
