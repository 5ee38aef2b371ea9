"""Sensors, turnouts and signal masts, on the topics and with the payloads that JMRI uses."""
