//! Plan files, listings, the verifier, and the views of a plan.

mod availability;
mod commands;
mod examples;
mod exports;
mod exposure;
mod file;
mod listing;
mod maps;
mod mutations;
mod oracle;
mod risky;
mod routes;
mod summary;
mod two_sites;
mod violations;
