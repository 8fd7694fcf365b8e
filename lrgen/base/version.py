"""The version of lrgen."""

VERSION = "0.1.0"
