"""Fuzz targets, and the engine under sanitizers. `docs/internals/development.md` has the commands."""
