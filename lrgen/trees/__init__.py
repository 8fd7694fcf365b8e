"""Tokens, trees and forests: what every strategy yields."""
