"""From a kernel's Python source to machine code in this process.

Numba translates the source into LLVM bitcode, in a child process (`child`, `translate`). llvmlite
links that, compiles it for a CPU and loads it (`machine`). The result of each step is kept
(`store`), and a wheel comes with all of them, so that a run as a rule only loads.
"""
