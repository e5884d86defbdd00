"""The searches that build plans."""
