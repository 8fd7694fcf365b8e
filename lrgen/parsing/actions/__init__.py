"""Making values of a parse: semantic actions, visitors, and the push interface."""
