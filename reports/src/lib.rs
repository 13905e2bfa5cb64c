//! Findings on disk, and their renderings.
