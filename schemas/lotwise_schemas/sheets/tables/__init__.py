"""Between grids and records: headers, rows, and the place that each value came from."""
