"""Reports as blocks, written as terminal text, Markdown or HTML."""
