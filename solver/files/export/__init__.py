"""Writing plans, points, shares and summaries."""
