"""Reading the tables by company and product: market shares and carry-overs."""
