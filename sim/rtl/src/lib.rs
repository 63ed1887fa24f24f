//! The compiled videotrunk cores and their test benches.
