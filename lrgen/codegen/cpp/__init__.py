"""Generated C++."""
