"""Writing a module of typed nodes: `lrgen generate --ast`."""
