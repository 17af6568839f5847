//! The search for the collapse state, over any discretisation.
