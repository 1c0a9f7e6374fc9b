"""What `orders`, `advance` and `diff` read and print."""
