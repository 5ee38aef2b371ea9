"""From the rules to an image: netlist, shared terms, gates, catalogue, bytes."""
