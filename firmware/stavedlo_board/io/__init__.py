"""The wired track side. A board imports only the drivers and parts that its pinmap names."""
