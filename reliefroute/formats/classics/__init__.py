"""The benchmark formats of Solomon (1987) and of Cordeau, Gendreau and Laporte (1997)."""
