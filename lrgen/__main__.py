"""`python -m lrgen`."""

from lrgen.cli import main

if __name__ == "__main__":
    main(prog_name="lrgen")
