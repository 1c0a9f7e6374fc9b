"""Between the bytes of a file and grids of cells."""
