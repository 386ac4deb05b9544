"""The semirings that come with fiwa, and the ways to make one from others."""
