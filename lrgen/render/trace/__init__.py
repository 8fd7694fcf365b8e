"""The steps of a parse."""
