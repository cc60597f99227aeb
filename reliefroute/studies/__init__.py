"""The paper's experiments: Figure 10, Tables 1 to 7, and the bounds of its section 5."""
