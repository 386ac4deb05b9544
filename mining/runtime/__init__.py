"""What a search runs on: compiled kernels, threads, memory and progress."""
