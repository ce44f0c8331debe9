"""The readers of tables, which must work out what each row and column holds."""
