"""From stored measurements to fits, verdicts, tables, figures and pages. Internal."""
