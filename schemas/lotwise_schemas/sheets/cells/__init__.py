"""Single cells and grids of them: numbers, dates, ids and text as people write them."""
