"""What every other package stands on: the version, diagnostics, errors, limits and files."""
