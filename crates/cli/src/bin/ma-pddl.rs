//! The `ma-pddl` binary.

fn main() -> std::process::ExitCode {
    ma_tools::ma_pddl()
}
