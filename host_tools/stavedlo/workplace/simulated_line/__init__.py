"""A simulated line of stations: each is a process with its own panel, and a broker joins them."""
