"""The checker of certificates. docs/certificates.md specifies the format and says why each step is sound.

It needs only Python's standard library, and imports nothing else of this project. Read it in this order:

    reading.py    the file, and the shapes of its fields
    statement.py  the problem, and the exact value of the plan
    model.py      the problem rounded to whole numbers, so that no plan is lost
    steps.py      the five kinds of step
    walks.py      the least reduced cost of any route, and the list of all routes within a gap
    pool.py       reduced costs of listed routes, and the search among them
    watch.py      the time limit, progress, and Numba where it is installed
    checking.py   the verdict
"""
