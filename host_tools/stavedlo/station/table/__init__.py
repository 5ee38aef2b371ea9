"""The interlocking table: all that the rules may know about a station."""
