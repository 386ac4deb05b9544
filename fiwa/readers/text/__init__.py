"""Opening and decoding files, and the formats that are plain text."""
