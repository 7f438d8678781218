"""What a reader sees: tables, verdicts, studies' conclusions, and the page."""
