"""The whole service on one machine, for `serve` and `demo`."""
