"""What a fit is asked and what it answers, as JSON and as tables."""
