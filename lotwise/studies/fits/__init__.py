"""From lifetimes or a maintenance log to the wear that a problem takes."""
