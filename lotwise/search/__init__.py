"""The kinds of chunk, and the reducer that hands them out and takes in their outcomes."""
