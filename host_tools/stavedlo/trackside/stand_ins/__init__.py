"""A stand-in for the far end of each bus, so that a pinmap can be tried without a layout."""
