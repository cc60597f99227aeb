"""Is any proof false? Random awkward problems, solved by the exact methods and by the dynamic program."""
