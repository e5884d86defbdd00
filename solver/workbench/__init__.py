"""What planners do around a solve: edit, compare, sweep and save."""
