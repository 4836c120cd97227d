//! The options that name an instance.
