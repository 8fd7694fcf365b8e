"""What the modules of `lrgen generate --ast` import. Those that users keep rely on these names."""
