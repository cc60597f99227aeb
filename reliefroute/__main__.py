"""`python -m reliefroute`."""

from reliefroute.cli import main

if __name__ == "__main__":
    main()
