"""TSPLIB (Reinelt 1991) and its extension to vehicle routing, VRPLIB."""
