"""One protocol a module. JMRI's is in stavedlo.trackside.mqtt, with the broker that it needs."""
