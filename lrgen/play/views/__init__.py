"""The views of the page. Each is made by the renderers that the other commands use."""
