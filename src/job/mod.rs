//! A program with its machine, stock and tools, and the defaults for whatever is missing.
