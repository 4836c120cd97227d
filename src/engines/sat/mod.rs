//! The loop that encodes, solves and decodes.
