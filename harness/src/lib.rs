//! Comparing, reducing, campaigns, conformance and probing.
