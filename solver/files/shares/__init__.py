"""Reading market shares from a table."""
