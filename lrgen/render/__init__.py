"""Tables, trees and traces as text, JSON and pictures. Nothing here analyses or parses."""
