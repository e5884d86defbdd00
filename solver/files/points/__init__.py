"""Reading collection points from a table."""
