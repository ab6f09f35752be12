"""The reports: their content as blocks, and those blocks as Markdown, HTML and LaTeX."""
