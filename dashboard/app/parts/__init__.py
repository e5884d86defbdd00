"""Pieces of the page that several of its areas use."""
