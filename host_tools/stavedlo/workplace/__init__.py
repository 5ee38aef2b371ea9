"""What the operator looks at: the relief, the panel and the terminal."""
