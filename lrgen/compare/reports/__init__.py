"""The reports that users get, from Python and from the command line."""
