"""Whole problems, plans and results, laid out over several tables."""
