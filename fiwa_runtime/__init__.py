"""What the rest of fiwa runs on: errors, compiled kernels, tracing, threads, memory and progress.

It knows nothing of semirings, and none of it is public.
"""
