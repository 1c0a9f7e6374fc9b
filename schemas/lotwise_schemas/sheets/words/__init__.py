"""What the words of a header mean, in the languages that plants write."""
