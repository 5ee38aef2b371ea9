"""Attempts to break Stavědlo. They are for its developers, and are not part of the installed package."""
