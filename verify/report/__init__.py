"""An audit as terminal text, Markdown, HTML and JUnit."""
