"""From an ordinary semiring and ordinary functions of its weights to LLVM IR.

The functions are run on stand-ins for numbers (`traced`, `kinds`), in a copy of their surroundings
that offers only what is pure (`sandbox`, `library`). What they do is noted in a `graph` of machine
operations, which `emitter` writes out. `layout` puts weights in words. Start at `compiled`.
"""
