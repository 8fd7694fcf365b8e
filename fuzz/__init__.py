"""Fuzz targets, and the engine under sanitizers. `docs/development.md` has the commands."""
