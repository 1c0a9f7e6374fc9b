"""What can be said from the data alone: a problem's size and warnings, and a plan's audit."""
