"""The version of lrgen."""

VERSION = "0.2.0"
