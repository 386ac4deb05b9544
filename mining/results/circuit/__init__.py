"""The frequent polynomial F as a shared circuit, and the questions it answers without a list."""
