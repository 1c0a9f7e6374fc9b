"""From the search's best plan to an audited result."""
