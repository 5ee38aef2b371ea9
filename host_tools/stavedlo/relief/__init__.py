"""The import paths that the manual offers for the relief, which is `stavedlo.workplace.relief`."""
