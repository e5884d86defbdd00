"""What the server keeps: each tab's work, and the runs under way. Nothing here draws."""
