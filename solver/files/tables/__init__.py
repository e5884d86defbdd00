"""Finding the table in a file: its sheet, its header, and the rows that are data."""
