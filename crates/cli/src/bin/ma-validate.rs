//! The `ma-validate` binary.

fn main() -> std::process::ExitCode {
    ma_tools::ma_validate()
}
