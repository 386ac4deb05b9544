"""Whether two series are equal, and in which semirings."""
