//! Seeded networks and demands.
