"""One module for each file format. All of them give rows of text."""
