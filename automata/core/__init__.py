"""The numbered form that every algorithm works on, and how it is built."""
