"""The names of the provers' packages, for choosing among them without importing any."""

CUTTING, LATENCY, ROUTES = "mipmodels.cutting", "mipmodels.latency", "mipmodels.routes"
PROVERS = (ROUTES, LATENCY, CUTTING)
