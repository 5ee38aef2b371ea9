"""Looks for the lemmas of a proof. Nothing here is trusted: a mistake costs time, as `induction` decides."""
