"""The realizations of a dataset's subsequence polynomial S_D, one a module."""
