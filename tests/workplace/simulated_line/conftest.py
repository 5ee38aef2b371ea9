from support.mqtt import broker, launch, start_broker, watcher  # noqa: F401
