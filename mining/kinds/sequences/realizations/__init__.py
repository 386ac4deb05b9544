"""PrefixSpan and SPADE in plain Python, as realizations of the series of subsequences."""
