"""The values in cells: numbers, angles, geometries and quality grades."""
