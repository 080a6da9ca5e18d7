//! The `ma-repair` binary.

fn main() -> std::process::ExitCode {
    ma_tools::ma_repair()
}
