"""Fuzz targets, and the engine under sanitizers. See `docs/internals/development.md`."""
