"""The JSON in which road routers answer a request for a matrix."""
