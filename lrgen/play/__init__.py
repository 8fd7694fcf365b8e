"""The playground: a page on the loopback address, and the process that works for it."""
