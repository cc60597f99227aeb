"""Many solves at once: the runner, and the paper's experiments that are built on it."""
