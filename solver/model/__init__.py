"""The problem, a plan for it, and every figure that describes that plan."""
