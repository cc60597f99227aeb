"""The master: its rows, its LP, column generation, and the bound that its duals give."""
