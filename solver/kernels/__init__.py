"""How inner loops are compiled, and their machine code kept on disk."""

from solver.kernels.cache import cache_folder, cache_marker
from solver.kernels.compiling import index, inlined, kernel, step, unsigned

__all__ = ["cache_folder", "cache_marker", "index", "inlined", "kernel", "step", "unsigned"]
