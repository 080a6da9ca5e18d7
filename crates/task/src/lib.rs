//! The ground multi-agent planning task.
