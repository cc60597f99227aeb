"""How far other people's plans are from the optimum: from files, or from a function over many problems."""
