"""Input that the planner is still working on, and that may not be valid yet."""
