"""The compiled engine: Discover-FI over right derivatives, in any semiring.

`search` is the loop, `targets` what is asked, and `derivatives` the forms that a state takes.
`driver` runs the loop on threads, from the `root` that it prepares.
"""
