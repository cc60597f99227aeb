"""A road network, and the links or legs that are closed."""
