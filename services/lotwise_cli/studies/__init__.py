"""What the study commands share, and each study's answer as lines for a planner to read."""
