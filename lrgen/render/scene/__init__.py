"""What all pictures share: placed shapes, SVG, DOT and Graphviz."""
