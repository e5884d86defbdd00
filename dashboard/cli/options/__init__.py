"""Options that commands share. Each group reaches its command as one object.

The defaults repeat the library's, which is too slow to import for `--help`. A test compares them.
"""
