//! Video and sound on telephone trunks: the host library and command line.
