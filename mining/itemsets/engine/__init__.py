"""The compiled engine: Discover-FI over right derivatives, specialised for Numba.

Importing any module of this package loads Numba. `search` is the loop; `lists`, `masks` and
`subsets` hold a derivative in three ways, from wide to narrow; `driver` runs the loop on threads.
"""
