"""The numbered form that every algorithm works on, how it is built, and its weights."""
