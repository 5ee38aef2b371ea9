"""Joins a station to an MQTT broker: its state, its neighbours, and JMRI's sensors, turnouts and masts."""
