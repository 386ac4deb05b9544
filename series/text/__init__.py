"""Series as text and LaTeX, and the parser that reads them back."""
