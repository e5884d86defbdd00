"""The tabu search of Maldonado Flores and Ríos Mercado, "Búsqueda Tabú para un Problema de Diseño
Territorial con Máxima Dispersión". docs/paper.md maps each part of the paper to its code."""

from solver.search.paper.algorithm import MAX_POINTS, require_supported, search

__all__ = ["MAX_POINTS", "require_supported", "search"]
