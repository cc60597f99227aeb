"""`python -m reliefroute`."""

from reliefroute.cli import main
from reliefroute.namesakes import leave_current_folder

if __name__ == "__main__":
    leave_current_folder()
    main()
