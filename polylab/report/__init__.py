"""Results as text: terminal, JSON, Markdown, LaTeX and HTML."""
