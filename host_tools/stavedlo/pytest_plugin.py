"""The pytest fixture for testing a station."""
