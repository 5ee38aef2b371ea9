"""All that the console says, in English and Czech. It goes into the image, not the RAM of a board."""
