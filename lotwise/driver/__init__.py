"""Prepare, evaluate, reduce and conclude, and the pool that runs them on this machine."""
