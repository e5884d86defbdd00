"""Speed against peers, and the paper's experiments. docs/benchmarks.md gives the method."""
