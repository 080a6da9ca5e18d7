//! The `ma-view` binary.

fn main() -> std::process::ExitCode {
    ma_tools::ma_view()
}
