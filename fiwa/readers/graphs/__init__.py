"""Sets of graphs: gSpan's text, TU Dortmund's folders, and graphs in memory."""
