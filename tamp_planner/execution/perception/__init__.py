"""From what perception reports to what execution believes."""
