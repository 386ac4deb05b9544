"""What is asked of the engine beyond a test. `hooks` says where each target enters the search."""
