"""Discover-FI on words, compiled. A kind of pattern supplies only the function that grows a word.

Read `search` first. `offers` helps a kind to grow a word, and `memo` shares equal states. `poll`
tells closed and maximal words, `sieve` the targets that no poll can, and `best` serves top-k.
`worker` holds one thread's arrays, and `driver` deals the work out and puts the answer together.
"""
