"""Draws a station as a JOP relief.

`graph` turns the layout into a graph that runs from left to right, with what `slots` puts along its edges.
`runs` joins the edges into horizontal lines, `stacking` orders those from top to bottom, and `rows` and
`placing` give coordinates. `course` cuts the track into pieces, `drawing` gathers all, and `svg` writes it.
"""
