"""With this folder on PYTHONPATH, every Python process finds itself on a Pi."""

import fake_gpio

fake_gpio.install()
