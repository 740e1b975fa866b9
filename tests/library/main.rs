//! The library, feature by feature. All of it is one binary, because linking takes longer than most tests.

mod analyses;
mod builder;
mod built_data;
mod choices_and_checks;
mod data_analysis;
mod data_evaluation;
mod data_syntax;
mod evaluation;
mod files;
mod flow_types;
mod growth;
mod imports;
mod language;
mod layers;
mod limits;
mod mistakes;
mod negative_assertions;
mod objects;
mod pasting;
mod program_view;
mod rust_functions;
mod safety;
mod sensitivity;
mod strings;
mod unknown_code;
mod worked_examples;
