"""The branch-and-bound tree, and the work at each of its nodes."""
