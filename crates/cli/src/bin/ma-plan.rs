//! The `ma-plan` binary.

fn main() -> std::process::ExitCode {
    ma_tools::ma_plan()
}
