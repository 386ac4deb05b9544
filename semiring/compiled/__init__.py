"""A semiring as machine code: `code` traces it, and `instance` links a kernel to the trace."""
