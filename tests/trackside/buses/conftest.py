from support.buses import layout  # noqa: F401
