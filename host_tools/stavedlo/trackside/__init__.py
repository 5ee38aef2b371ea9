"""What joins a station to its layout: pinmaps, the runtime on a Pi or a computer, and the network."""
