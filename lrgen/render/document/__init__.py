"""Reports as blocks, written as terminal text, Markdown, HTML or LaTeX."""
