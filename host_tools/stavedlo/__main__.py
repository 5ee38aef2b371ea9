"""`python -m stavedlo`."""

from stavedlo.cli import main

main()
