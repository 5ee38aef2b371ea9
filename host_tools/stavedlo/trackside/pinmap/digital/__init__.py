"""What a pinmap puts on the buses of a digital layout: a Z21, DCC-EX, MTB and JMRI."""
