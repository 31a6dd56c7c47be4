//! The fast evaluator against its twins.
