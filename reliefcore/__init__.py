"""What every other package shares: instances, problems, plans, results and file formats."""
