"""What a Python module defines, worked out from its syntax tree. None of its code is run."""
