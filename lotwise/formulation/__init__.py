"""The problem as arrays, columns and rows, and what a plan in those terms earns."""
