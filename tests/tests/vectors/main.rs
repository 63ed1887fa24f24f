//! Checks against files from independent implementations. `tests/run --vectors DIR` runs them.
