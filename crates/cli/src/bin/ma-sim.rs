//! The `ma-sim` binary.

fn main() -> std::process::ExitCode {
    ma_tools::ma_sim()
}
