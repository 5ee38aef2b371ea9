"""The station editor: the relief and the text of one station file, side by side in the browser."""
