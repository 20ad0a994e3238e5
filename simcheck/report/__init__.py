"""Reports of a validation run: JSON, Markdown, JUnit XML and HTML."""
