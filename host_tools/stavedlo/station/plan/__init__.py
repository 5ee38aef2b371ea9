"""From a station file to a checked track plan."""
