"""What a station is: the files that users write, the track plan, and the interlocking table."""
