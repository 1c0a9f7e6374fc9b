"""Processes, clocks and bytes: what the engine needs from the machine that it runs on."""
