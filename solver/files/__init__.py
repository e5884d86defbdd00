"""Reading and writing the files that planners exchange."""
