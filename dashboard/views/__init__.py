"""Everything that is drawn or worded, as pure functions of points and results."""
