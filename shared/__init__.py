"""What the papers have in common. Nothing here knows a paper."""
