//! What a finished simulation says about deviation, load and force.
