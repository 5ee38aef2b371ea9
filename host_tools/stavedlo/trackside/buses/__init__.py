"""The one seam for a digital layout. A driver only speaks its protocol; all else holds for every bus."""
